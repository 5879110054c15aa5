namespace Weir.NetworkCrawler.Graph.Reactions;

/// <summary>A reaction as it is stored and as it is to be. One of the two may be null.</summary>
internal sealed record ReactionChange(Reaction? Before, Reaction? After);
