using System.Runtime.InteropServices;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Graph;

/// <summary>What the accounts within two follows of a viewer have lately engaged with.</summary>
internal sealed class SocialProof
{
    private const float SecondHopWeight = 0.5f;

    private readonly Dictionary<ItemId, Tally> _items;
    private HashSet<NodeId>? _nearby;

    private SocialProof(List<VisitedNode> accounts, Neighbors[] engagements, DateTimeOffset now)
    {
        Accounts = accounts;
        _items = new Dictionary<ItemId, Tally>(capacity: engagements.Sum(items => items.Ids.Length) / 2);
        foreach (var (account, items) in accounts.Zip(engagements))
        {
            var weight = (account.Depth == 1 ? 1 : SecondHopWeight) * (float)items.DecayFactor(now);
            for (var index = 0; index < items.Ids.Length; index++)
            {
                var item = new ItemId(items.Ids[index].Value);
                ref var tally = ref CollectionsMarshal.GetValueRefOrAddDefault(_items, item, out _);
                tally = new Tally(tally.Affinity + (weight * items.Weights[index]), tally.Engagers + 1);
            }
        }
    }

    public static SocialProof None { get; } = new([], [], default);

    /// <summary>The accounts within two follows.</summary>
    public IReadOnlyList<VisitedNode> Accounts { get; }

    /// <param name="isAllowed">The follows and engagements of an account that is not allowed do not count.</param>
    public static async Task<SocialProof> ComputeAsync(
        Neighborhoods graph, AccountId viewer, Func<AccountId, bool> isAllowed, DateTimeOffset now)
    {
        var traversal = new Traversal(Traversal.MaxDepth);
        var (accounts, _) = await traversal.WalkAsync(
            viewer,
            nodes => graph.HeaviestAsync(RelationshipKind.Follows, nodes, traversal.EdgesPerNode),
            node => isAllowed(new AccountId(node.Value)),
            now);
        var engagements = await graph.RecentEngagementsAsync(accounts.ConvertAll(account => account.Id));
        return new SocialProof(accounts, engagements, now);
    }

    public bool IsNearby(AccountId account)
    {
        _nearby ??= [.. Accounts.Select(node => node.Id)];
        return _nearby.Contains(account);
    }

    /// <summary>Returns the item's score, which rises from 0 towards 1 with its engagers' affinities.</summary>
    public (double Score, int Engagers) Of(ItemId item) =>
        _items.TryGetValue(item, out var tally) ? (1 - Math.Exp(-tally.Affinity), tally.Engagers) : (0, 0);

    /// <summary>Returns the wanted items with the highest scores, in no particular order.</summary>
    public ItemId[] Best(int count, Func<ItemId, bool> isWanted)
    {
        // The worst of the best so far is at the head of the queue, ready to be pushed out.
        var best = new PriorityQueue<ItemId, float>();
        foreach (var (item, tally) in _items)
        {
            var hasChance = best.Count < count || (best.TryPeek(out _, out var lowest) && tally.Affinity > lowest);
            if (hasChance && isWanted(item))
            {
                best.Enqueue(item, tally.Affinity);
                if (best.Count > count)
                {
                    best.Dequeue();
                }
            }
        }

        return [.. best.UnorderedItems.Select(entry => entry.Element)];
    }

    private readonly record struct Tally(float Affinity, int Engagers);
}
