using System.Runtime.InteropServices;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Graph;

/// <summary>A node that a traversal came to.</summary>
/// <param name="Weight">The product of the weights along the heaviest of its shortest paths.</param>
internal readonly record struct VisitedNode(NodeId Id, int Depth, double Weight);

/// <summary>A breadth-first walk that reads a limited number of edges at each node, the heaviest first.</summary>
/// <param name="MinWeight">Lighter edges are not followed.</param>
internal sealed record Traversal(int Depth, int EdgesPerNode = Neighborhoods.DefaultEdgesPerNode, double MinWeight = 0)
{
    public const int MaxDepth = 2;

    /// <summary>Returns the nodes that were reached, without the start, and how many edges were read.</summary>
    /// <param name="readEdges">Gives each node's edges, heaviest first.</param>
    /// <param name="isAllowed">A node that is not allowed is neither reached nor walked through.</param>
    public async Task<(List<VisitedNode> Nodes, int EdgesRead)> WalkAsync(
        NodeId start,
        Func<IReadOnlyList<NodeId>, Task<IReadOnlyList<Neighbors>>> readEdges,
        Func<NodeId, bool> isAllowed,
        DateTimeOffset now)
    {
        List<VisitedNode> nodes = [new VisitedNode(start, Depth: 0, Weight: 1)];
        Dictionary<NodeId, int> positions = new() { [start] = 0 };
        var edgesRead = 0;

        var frontierStart = 0;
        for (var depth = 1; depth <= Depth && frontierStart < nodes.Count; depth++)
        {
            var frontier = nodes[frontierStart..];
            frontierStart = nodes.Count;

            var edgeLists = await readEdges(frontier.ConvertAll(node => node.Id));
            foreach (var (from, edges) in frontier.Zip(edgeLists))
            {
                var decay = edges.DecayFactor(now);
                var count = Math.Min(EdgesPerNode, edges.Ids.Length);
                for (var index = 0; index < count && edges.Weights[index] * decay >= MinWeight; index++)
                {
                    edgesRead++;
                    if (isAllowed(edges.Ids[index]))
                    {
                        var weight = from.Weight * edges.Weights[index] * decay;
                        Visit(new VisitedNode(edges.Ids[index], depth, weight), nodes, positions);
                    }
                }
            }
        }

        return (nodes[1..], edgesRead);
    }

    /// <summary>Adds a new node, or gives a known one the weight of a heavier path of the same length.</summary>
    private static void Visit(VisitedNode node, List<VisitedNode> nodes, Dictionary<NodeId, int> positions)
    {
        ref var position = ref CollectionsMarshal.GetValueRefOrAddDefault(positions, node.Id, out var isKnown);
        if (!isKnown)
        {
            position = nodes.Count;
            nodes.Add(node);
        }
        else if (nodes[position].Depth == node.Depth && nodes[position].Weight < node.Weight)
        {
            nodes[position] = node;
        }
    }
}
