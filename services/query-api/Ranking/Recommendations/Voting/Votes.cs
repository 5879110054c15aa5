using System.Runtime.InteropServices;
using Weir.Shared.Graph;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations.Voting;

/// <summary>The votes of a group of accounts, added up for each item.</summary>
internal sealed class Votes
{
    private readonly Dictionary<ItemId, Tally> _items = [];

    /// <param name="countsAs">
    /// The items whose votes go to another, as a post's go to its link. A voter counts once for all of them.
    /// </param>
    public Votes(IEnumerable<Voter> voters, Dictionary<ItemId, ItemId> countsAs, DateTimeOffset now)
    {
        var nowSeconds = now.ToUnixTimeSeconds();
        foreach (var voter in voters)
        {
            foreach (var reaction in voter.List.Reactions)
            {
                var weight = voter.IsFollowed ? reaction.Weight : reaction.TrustedWeight;
                if (weight > 0)
                {
                    var freshness = Freshness.Of(TimeSpan.FromSeconds(nowSeconds - reaction.Time));
                    var item = countsAs.GetValueOrDefault(reaction.Item, reaction.Item);
                    Add(item, voter.Id, voter.Weight * weight * freshness);
                }
            }
        }
    }

    public IEnumerable<ItemId> Items => _items.Keys;

    public double SumFor(ItemId item) => _items.GetValueOrDefault(item).Sum;

    public int VotersFor(ItemId item) => _items.GetValueOrDefault(item).Voters;

    private void Add(ItemId item, AccountId voter, double vote)
    {
        // A voter's reactions come together, with the strongest first.
        ref var tally = ref CollectionsMarshal.GetValueRefOrAddDefault(_items, item, out _);
        if (tally.LastVoter != voter)
        {
            tally = new Tally(tally.Sum + vote, tally.Voters + 1, voter);
        }
    }

    private readonly record struct Tally(double Sum, int Voters, AccountId LastVoter);
}
