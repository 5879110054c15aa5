using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>A page of a read that is under way. The stored list changes only when the last page is in.</summary>
[PrimaryKey(nameof(AccountId), nameof(Number))]
internal sealed record CrawlPage(AccountId AccountId, int Number, long[] Followed);
