using System.Runtime.InteropServices;
using Weir.V1;

namespace Weir.QueryApi.Graph;

/// <summary>What the accounts within two follows of a viewer have lately engaged with.</summary>
internal sealed class SocialProof
{
    private const float SecondHopWeight = 0.5f;

    private readonly Dictionary<long, (float Affinity, int Engagers)> _items;

    private SocialProof(List<Reached> accounts, Neighbors[] engagements, DateTimeOffset now)
    {
        Accounts = accounts;
        _items = new(engagements.Sum(recent => recent.Ids.Length) / 2);
        foreach (var (account, recent) in accounts.Zip(engagements))
        {
            var weight = (account.Depth == 1 ? 1 : SecondHopWeight) * (float)recent.FadeBy(now);
            for (var i = 0; i < recent.Ids.Length; i++)
            {
                ref var item = ref CollectionsMarshal.GetValueRefOrAddDefault(_items, recent.Ids[i], out _);
                item = (item.Affinity + (weight * recent.Weights[i]), item.Engagers + 1);
            }
        }
    }

    public static SocialProof None { get; } = new([], [], default);

    public IReadOnlyList<Reached> Accounts { get; }

    /// <param name="isExcluded">An account whose follows and engagements do not count.</param>
    public static async Task<SocialProof> ComputeAsync(Neighborhoods graph, long viewer, Func<long, bool> isExcluded, DateTimeOffset now)
    {
        var walk = new Traversal(Traversal.MaxDepth);
        var (accounts, _) = await walk.WalkAsync(
            viewer, nodes => graph.HeaviestAsync(RelationshipKind.Follows, nodes, walk.EdgesPerNode), isExcluded, now);
        return new(accounts, await graph.RecentEngagementsAsync(accounts.Column(account => account.Id)), now);
    }

    /// <summary>The score rises with the engagers' affinities, from 0 towards 1.</summary>
    public (double Score, int Engagers) Of(long item) =>
        _items.TryGetValue(item, out var proof) ? (1 - Math.Exp(-proof.Affinity), proof.Engagers) : default;

    public long[] Best(int count, Func<long, bool> isWanted)
    {
        PriorityQueue<long, float> best = new();
        foreach (var (item, proof) in _items)
        {
            if ((best.Count < count || (best.TryPeek(out _, out var least) && proof.Affinity > least)) && isWanted(item))
            {
                best.Enqueue(item, proof.Affinity);
                if (best.Count > count)
                {
                    best.Dequeue();
                }
            }
        }

        return best.UnorderedItems.Column(entry => entry.Element);
    }
}
