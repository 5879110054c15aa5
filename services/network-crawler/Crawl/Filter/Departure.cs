namespace Weir.NetworkCrawler.Crawl.Filter;

/// <summary>A note that these accounts have left one network, and may now be in none.</summary>
internal sealed class Departure
{
    public long Id { get; init; }

    public required long[] AccountIds { get; init; }

    /// <summary>The network's member was removed, so what only they needed is to be forgotten.</summary>
    public bool IsRemoval { get; init; }
}
