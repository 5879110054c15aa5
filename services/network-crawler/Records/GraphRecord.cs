using Weir.Contracts.Messages;

namespace Weir.NetworkCrawler.Records;

/// <summary>A follow or block record. A deletion names only the record key, so this is how its subject is known.</summary>
[PrimaryKey(nameof(AccountId), nameof(Kind), nameof(RecordKey))]
internal sealed class GraphRecord
{
    public long AccountId { get; init; }

    public GraphRecordKind Kind { get; init; }

    public required string RecordKey { get; init; }

    /// <summary>Empty when it was read from the PDS.</summary>
    public string Revision { get; set; } = "";

    /// <summary>Null when only the deletion was seen.</summary>
    public string? Subject { get; set; }

    public bool IsDeleted { get; set; }

    /// <summary>The crawl knew of this follow too, perhaps through another record, so deleting this one may not end it.</summary>
    public bool MayHaveTwin { get; set; }

    public DateTimeOffset ReceivedAt { get; set; }

    /// <summary>Takes the change on, unless it is a repeat or a later one is stored.</summary>
    public bool Apply(GraphRecordChanged change, DateTimeOffset now)
    {
        var order = string.CompareOrdinal(change.Revision, Revision);
        if (ReceivedAt != default && (order < 0 || (order == 0 && (IsDeleted || change.Subject is not null))))
        {
            return false;
        }

        (Revision, Subject, IsDeleted, ReceivedAt) = (change.Revision, change.Subject ?? Subject, change.Subject is null, now);
        return true;
    }
}
