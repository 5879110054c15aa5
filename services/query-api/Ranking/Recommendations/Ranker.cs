using Weir.Internal.V1;
using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.Recommendations.Voting;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>Orders a first page: loads what the profile needs, gathers candidates and scores them.</summary>
internal sealed class Ranker(
    ViewerStore viewers,
    Neighborhoods graph,
    Electorates electorates,
    ShareIndex shares,
    CandidateService.CandidateServiceClient crawler)
{
    private const int NearestItems = 200;
    private const int EngagedItems = 200;
    private const int CreatorsOfEachKind = 25;

    /// <summary>A ranking by votes that is shorter than this is filled up with as many of the newest items.</summary>
    private const int MinLength = 100;

    public async Task<RankedItem[]> RankAsync(RankingRun run, CancellationToken cancellation)
    {
        run = await LoadAsync(run);
        var ranking = run.Profile.HasSources ? await RankBySourcesAsync(run, cancellation) : [];
        if (run.Profile.HasVotes)
        {
            ranking.AddRange(Below(ranking, await RankByVotesAsync(run, cancellation)));
        }

        return run.Spread(ranking);
    }

    /// <summary>Returns the items of a fallback that the ranking lacks, with scores under its lowest.</summary>
    private static List<ScoredItem> Below(List<ScoredItem> ranking, List<ScoredItem> fallback)
    {
        if (ranking.Count == 0 || fallback.Count == 0)
        {
            return fallback;
        }

        var factor = ranking[^1].Ranked.Score / (1 + fallback[0].Ranked.Score);
        return
        [
            .. fallback.ExceptBy(ranking.Select(item => item.Candidate.Story), item => item.Candidate.Story)
                .Select(item => item with { Ranked = item.Ranked.Times(factor) }),
        ];
    }

    private static Dictionary<ItemId, float> WeightsByItem(Neighbors neighbors) =>
        neighbors.Ids.Select(id => new ItemId(id.Value)).Zip(neighbors.Weights).ToDictionary();

    private static GatherCandidatesRequest RequestFor(RankingRun run, bool fromFollows, bool fromFavourites)
    {
        var request = new GatherCandidatesRequest
        {
            Viewer = run.Viewer.Id.ToField(),
            FollowsOf = fromFollows ? run.Viewer.Id.ToField() : 0,
            FollowCount = run.Viewer.Follows.Count,
        };

        // The newest items alone would miss a favourite creator who posts seldom.
        if (fromFollows && fromFavourites)
        {
            request.Creators.AddRange(run.Interests.Favourites(run.Viewer.Follows, CreatorsOfEachKind).ToFields());
        }

        if (!string.IsNullOrWhiteSpace(run.Filter.Community))
        {
            request.Community = NodeId.Of(run.Filter.Community.Trim()).Value;
        }

        return request;
    }

    private async Task<RankingRun> LoadAsync(RankingRun run)
    {
        var profile = run.Profile;
        run = run with { Interests = await viewers.InterestsOfAsync(run.Viewer) };
        if (run.Viewer.Id is { } viewer && (profile.NeedsSocialProof || run.Filter.SocialGraph))
        {
            run = run with { Proof = await SocialProof.ComputeAsync(graph, viewer, run.IsAllowed, run.Now) };
        }

        if (run.Anchor is { } anchor)
        {
            if (profile.Similar > 0)
            {
                run = run with { Similar = WeightsByItem(await graph.SimilarItemsAsync(anchor)) };
            }

            if (profile.Nearest > 0)
            {
                var nearest = await graph.FetchSimilarAsync(Likeness.ItemEmbedding, anchor, NearestItems);
                run = run with { Nearest = WeightsByItem(nearest) };
            }
        }

        return run;
    }

    private async Task<List<ScoredItem>> RankBySourcesAsync(RankingRun run, CancellationToken cancellation)
    {
        var profile = run.Profile;
        var request = RequestFor(run, profile.Follows > 0, profile.InteractionBoost > 0);
        request.SavedBy = profile.Saved > 0 ? request.Viewer : 0;
        request.Items.AddRange(run.Similar.Keys.Union(run.Nearest.Keys).ToFields());
        if (profile.SocialGraph > 0 || profile.Engaged > 0)
        {
            request.Items.AddRange(run.Proof.Best(EngagedItems, run.IsWanted).ToFields());
        }

        if (profile.SocialGraph > 0)
        {
            var secondHop = run.Proof.Accounts.Where(node => node.Depth == 2).OrderByDescending(node => node.Weight);
            request.Creators.AddRange(secondHop.Take(CreatorsOfEachKind).Select(node => node.Id).ToFields());
        }

        var (informed, candidates) = await GatherAsync(run, request, cancellation);
        return run.Order(candidates.Where(informed.IsEligible).Select(item => SourceScore.Of(item, run)));
    }

    private async Task<List<ScoredItem>> RankByVotesAsync(RankingRun run, CancellationToken cancellation)
    {
        var election = new Election(run, await electorates.LoadAsync(run, cancellation));
        var request = RequestFor(run, fromFollows: run.Profile.Network > 0, fromFavourites: true);
        request.Items.AddRange(election.Shortlist().ToFields());
        request.Creators.AddRange(election.SecondHop.Take(CreatorsOfEachKind).ToFields());

        var ranking = await CountAsync();
        if (ranking.Count < MinLength && run.Profile.Popular > 0)
        {
            request.Newest = MinLength;
            ranking = await CountAsync();
        }

        return ranking;

        async Task<List<ScoredItem>> CountAsync()
        {
            var (informed, candidates) = await GatherAsync(run, request, cancellation);
            var defences = shares.ReadAgain(table => new LinkDefences(table, election.Voters, candidates));
            return run.Order(election.Count(candidates, informed, defences));
        }
    }

    /// <summary>Returns the candidates, and the run with what the viewer has already had of them.</summary>
    private async Task<(RankingRun Informed, List<CandidateItem> Candidates)> GatherAsync(
        RankingRun run, GatherCandidatesRequest request, CancellationToken cancellation)
    {
        var gathered = await crawler.GatherCandidatesAsync(request, cancellationToken: cancellation);
        var informed = run with
        {
            Endorsed = new IdSet<ItemId>(gathered.Endorsed.Distinct()),
            Rejected = new IdSet<ItemId>(gathered.Rejected.Distinct()),
        };
        return (informed, [.. gathered.Candidates.Select(CandidateItem.Of)]);
    }
}
