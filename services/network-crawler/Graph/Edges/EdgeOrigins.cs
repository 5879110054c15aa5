namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>
/// The sources that assert an edge. It stands while any of them does, so a crawl never removes what the API wrote.
/// </summary>
[Flags]
internal enum EdgeOrigins
{
    None = 0,
    Api = 1,
    Bluesky = 2,
    Semble = 4,
    All = Api | Bluesky | Semble,
}
