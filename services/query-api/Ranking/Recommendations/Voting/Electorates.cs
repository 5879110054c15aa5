using Weir.Internal.V1;
using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Recommendations.Voting;

/// <summary>
/// Finds the voters of a ranking, and caches accounts' reactions. <see cref="ViewerStore.OpenAsync"/> evicts the
/// stale ones, so a signal counts in the next query.
/// </summary>
internal sealed class Electorates(
    ViewerStore viewers, Neighborhoods graph, ShareIndex shares, ReactionService.ReactionServiceClient crawler)
{
    /// <summary>The crawler only estimates who is nearest, so it is asked for more accounts than will vote.</summary>
    private const int FansCompared = 200;

    private const int PopularItems = 200;

    private readonly GraphCache<ReactionList> _lists =
        viewers.CreateCache<ReactionList>(list => list.Bytes, GraphPart.Weights);

    public async Task<Electorate> LoadAsync(RankingRun run, CancellationToken cancellation)
    {
        var liked = await LikedAsync(run);
        var byTaste = FindByTasteAsync(run, liked, cancellation);
        var byNetwork = FindByNetworkAsync(run);
        var popular = FindPopularAsync(run, cancellation);
        await Task.WhenAll(byTaste, byNetwork, popular);
        return new Electorate
        {
            ByTaste = Discount(await byTaste),
            ByNetwork = Discount(await byNetwork),
            Popular = await popular,
            Likes = liked.Sum(reaction => reaction.Weight),
        };
    }

    private List<Voter> Discount(List<Voter> voters) => shares.ReadAgain(table => LinkDefences.Discount(table, voters));

    /// <summary>With an anchor, the taste that is looked for is that of somebody who likes the anchor.</summary>
    private async Task<Reaction[]> LikedAsync(RankingRun run)
    {
        if (run.Anchor is { } anchor)
        {
            return [new Reaction(anchor, Weight: 1, TrustedWeight: 1, Time: 0)];
        }

        return run.Profile.Taste > 0 && run.Viewer.Id is { } viewer ? (await ListsOfAsync([viewer]))[0].Reactions : [];
    }

    private async Task<List<Voter>> FindByTasteAsync(RankingRun run, Reaction[] liked, CancellationToken cancellation)
    {
        if (run.Profile.Taste == 0 || liked.Length == 0)
        {
            return [];
        }

        var request = new FindFansRequest
        {
            Items = { liked.Select(reaction => reaction.Item.Value) },
            Weights = { liked.Select(reaction => reaction.Weight) },
            Limit = FansCompared,
        };
        var found = await crawler.FindFansAsync(request, cancellationToken: cancellation);
        var fans = found.Accounts.ToIds<AccountId>().Where(fan => fan != run.Viewer.Id && run.IsAllowed(fan)).ToList();
        var weights = liked.Select(reaction => reaction.Item).Zip(found.Weights).ToDictionary();
        return VoterRule.ByTaste(weights, fans.Zip(await ListsOfAsync(fans)));
    }

    private async Task<List<Voter>> FindByNetworkAsync(RankingRun run)
    {
        if (run.Profile.Network == 0)
        {
            return [];
        }

        var viewer = run.Viewer;
        var follows = run.Interests.Favourites(viewer.Follows.Where(run.IsAllowed), VoterRule.Follows).ToList();
        var followed = await graph.HeaviestAsync(
            RelationshipKind.Follows,
            [.. follows.Take(Neighborhoods.DefaultEdgesPerNode).Select(follow => (NodeId)follow)],
            Neighborhoods.DefaultEdgesPerNode);
        var secondHop = VoterRule.InSecondHop(
            followed.Select(list => list.Ids),
            account => account != viewer.Id && !viewer.Follows.Contains(account) && run.IsAllowed(account));

        var lists = await ListsOfAsync([.. follows, .. secondHop.Select(pair => pair.Key)]);
        var first = follows.Zip(lists, (follow, list) => new Voter(follow, list, run.WeightOfFollow(follow), true));
        var second = secondHop.Zip(lists.Skip(follows.Count), (pair, list) => new Voter(pair.Key, list, pair.Value));
        return [.. first, .. second];
    }

    private async Task<Dictionary<ItemId, float>> FindPopularAsync(RankingRun run, CancellationToken cancellation)
    {
        if (run.Profile.Popular == 0)
        {
            return [];
        }

        var request = new GetPopularItemsRequest
        {
            NewTo = run.ExcludesSeen ? run.Viewer.Id.ToField() : 0,
            Limit = PopularItems,
        };
        var popular = await crawler.GetPopularItemsAsync(request, cancellationToken: cancellation);
        return popular.Items.ToIds<ItemId>().Zip(popular.Scores).ToDictionary();
    }

    private Task<ReactionList[]> ListsOfAsync(List<AccountId> accounts) =>
        _lists.GetManyAsync(accounts.ConvertAll(account => (NodeId)account), async missing =>
        {
            var request = new GetReactionsRequest { Accounts = { missing.ToFields() }, Limit = ReactionList.MaxLength };
            var response = await crawler.GetReactionsAsync(request);
            return [.. response.Accounts.Select(ReactionList.Of)];
        });
}
