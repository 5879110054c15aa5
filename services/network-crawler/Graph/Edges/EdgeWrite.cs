namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>An edge to be written, with its time and metadata.</summary>
internal sealed record EdgeWrite(EdgeKey Key, DateTimeOffset At, string? Metadata = null)
{
    /// <summary>True if it was found by a new member's first crawl.</summary>
    public bool IsInitial { get; init; }
}
