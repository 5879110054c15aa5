namespace Weir.NetworkCrawler.Networks;

/// <summary>An account in a member's second degree. The first degree is the member's edges.</summary>
/// <param name="IsAnnounced">Whether ingest has been told, so that it backfills the account.</param>
[PrimaryKey(nameof(MemberId), nameof(AccountId))]
[Index(nameof(AccountId))]
internal sealed record NetworkEntry(long MemberId, long AccountId, int SourceCount, bool IsAnnounced);

/// <summary>These accounts' follows changed, so the networks that they are the centre or a source of are stale.</summary>
internal sealed class NetworkChange
{
    public long Id { get; init; }

    public required long[] AccountIds { get; init; }
}
