namespace Weir.NetworkCrawler.Crawl.Filter;

/// <summary>Accounts whose place in the filter may have changed, and has not reached Redis.</summary>
internal sealed class FilterChange
{
    public long Id { get; init; }

    public required string[] Dids { get; init; }
}
