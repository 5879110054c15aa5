namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>The order in which crawl jobs run. A lower value goes first.</summary>
internal enum CrawlPriority
{
    Member,
    FirstRead,
    Unfollow,
    Routine,
}
