namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>What came of writing a batch of edges.</summary>
/// <param name="Added">The edges that did not exist before.</param>
/// <param name="BlockedFollows">The follows that were left out because a block already stood.</param>
internal sealed record EdgeWriteResult(IReadOnlyList<EdgeWrite> Added, IReadOnlyList<EdgeKey> BlockedFollows);
