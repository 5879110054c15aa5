using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>
/// An account in a member's second degree, as release 1.0 stored it. A migration has packed these rows into
/// <see cref="StoredNetwork"/>s. The table is there for replicas of 1.0 during an upgrade, and a purge empties it.
/// </summary>
[PrimaryKey(nameof(MemberId), nameof(AccountId))]
[Index(nameof(AccountId))]
internal sealed record NetworkEntry(AccountId MemberId, AccountId AccountId, int SourceCount, bool IsAnnounced);
