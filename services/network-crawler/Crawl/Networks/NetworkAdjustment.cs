using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>One account's standing in a member's network, which overrides the <see cref="StoredNetwork"/>.</summary>
/// <param name="SourceCount">It is 0 for an account that is out of the network.</param>
/// <param name="Paths">The values of the ids of the follows through which it is reached.</param>
[PrimaryKey(nameof(MemberId), nameof(AccountId))]
internal sealed record NetworkAdjustment(AccountId MemberId, AccountId AccountId, int SourceCount, long[] Paths);
