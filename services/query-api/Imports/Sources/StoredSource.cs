using Weir.Shared.Ids;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>Weir's one copy of a Bluesky list or custom feed, which all who use it share.</summary>
[Index(nameof(OwnerId))]
[PrimaryKey(nameof(Id))]
internal sealed record StoredSource(SourceId Id, string Uri, AccountId OwnerId, bool IsList)
{
    /// <summary>When it is next read from the AppView.</summary>
    public DateTimeOffset DueAt { get; init; }

    public DateTimeOffset? ReadAt { get; init; }

    /// <summary>Whether its accounts or its users have changed, and network-crawler has not been told.</summary>
    public bool NeedsWatching { get; init; }

    /// <summary>Until then, a worker has it.</summary>
    public DateTimeOffset LeasedUntil { get; init; }

    public string? Problem { get; init; }
}
