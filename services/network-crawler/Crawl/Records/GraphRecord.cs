using System.ComponentModel.DataAnnotations.Schema;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Records;

/// <summary>
/// A follow or block record. A deletion names only the record key, so the record is kept to know its subject.
/// </summary>
[PrimaryKey(nameof(AccountId), nameof(Kind), nameof(RecordKey))]
internal sealed class GraphRecord
{
    public AccountId AccountId { get; init; }

    public GraphRecordKind Kind { get; init; }

    public required string RecordKey { get; init; }

    /// <summary>Empty when it was read from the PDS.</summary>
    public string Revision { get; set; } = "";

    /// <summary>Null when only the deletion was seen.</summary>
    public string? Subject { get; set; }

    public bool IsDeleted { get; set; }

    /// <summary>
    /// The crawl knew of this follow too, perhaps through a second record, so deleting this one may not end it.
    /// </summary>
    [Column("may_have_twin")]
    public bool MayHaveDuplicate { get; set; }

    public DateTimeOffset ReceivedAt { get; set; }

    /// <summary>Applies the change. Returns false if it is a repeat, or if a later one is stored.</summary>
    public bool Apply(GraphRecordChanged change, DateTimeOffset now)
    {
        var incoming = new RecordVersion(change.Revision, IsDeleted: change.Subject is null);
        var isStored = ReceivedAt != default;
        if (isStored && !incoming.Supersedes(new RecordVersion(Revision, IsDeleted)))
        {
            return false;
        }

        Revision = incoming.Revision;
        IsDeleted = incoming.IsDeleted;
        Subject = change.Subject ?? Subject;
        ReceivedAt = now;
        return true;
    }
}
