using System.Collections.Concurrent;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>The accounts that this replica is reading at the moment.</summary>
internal sealed class CrawlClaims : ConcurrentDictionary<AccountId, bool>;
