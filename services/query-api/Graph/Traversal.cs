using System.Runtime.InteropServices;

namespace Weir.QueryApi.Graph;

/// <param name="Weight">The product of the weights along its heaviest shortest path.</param>
internal readonly record struct Reached(long Id, int Depth, double Weight);

/// <summary>A breadth-first walk that reads at most <paramref name="EdgesPerNode"/> edges at each node, the heaviest first.</summary>
internal sealed record Traversal(int Depth, int EdgesPerNode = Neighborhoods.DefaultEdgesPerNode, double MinWeight = 0)
{
    public const int MaxDepth = 2;

    /// <param name="readEdges">Gives each node's edges, heaviest first.</param>
    /// <param name="isExcluded">A node that is neither reached nor walked through.</param>
    public async Task<(List<Reached> Nodes, int EdgesRead)> WalkAsync(
        long start, Func<IReadOnlyList<long>, Task<IReadOnlyList<Neighbors>>> readEdges, Func<long, bool> isExcluded, DateTimeOffset now)
    {
        List<Reached> nodes = [new(start, 0, 1)];
        Dictionary<long, int> places = new() { [start] = 0 };
        var (frontier, edgesRead) = (0..1, 0);
        for (var depth = 1; depth <= Depth && frontier.Start.Value < frontier.End.Value; depth++)
        {
            var from = nodes[frontier];
            foreach (var (node, edges) in from.Zip(await readEdges(from.Column(node => node.Id))))
            {
                var fade = edges.FadeBy(now);
                for (var i = 0; i < Math.Min(EdgesPerNode, edges.Ids.Length) && edges.Weights[i] * fade >= MinWeight; i++, edgesRead++)
                {
                    Reach(new(edges.Ids[i], depth, node.Weight * edges.Weights[i] * fade));
                }
            }

            frontier = frontier.End..nodes.Count;
        }

        return (nodes[1..], edgesRead);

        void Reach(Reached node)
        {
            if (isExcluded(node.Id))
            {
                return;
            }

            ref var place = ref CollectionsMarshal.GetValueRefOrAddDefault(places, node.Id, out var isKnown);
            if (!isKnown)
            {
                place = nodes.Count;
                nodes.Add(node);
            }
            else if (nodes[place].Depth == node.Depth && nodes[place].Weight < node.Weight)
            {
                nodes[place] = node;
            }
        }
    }
}
