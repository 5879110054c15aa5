using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Snapshots;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>
/// Serves recommendations for every profile. A first page loads the viewer's state, gathers candidates and has a
/// <see cref="RankingRun"/> order them. Later pages are cut from a snapshot of that order.
/// </summary>
internal sealed class Recommender(
    Audiences audiences,
    ViewerStore viewers,
    Neighborhoods graph,
    ShareIndex index,
    CandidateService.CandidateServiceClient crawler,
    RecommendationPages pages,
    PageSnapshots snapshots,
    IOptions<RankingOptions> options,
    TimeProvider clock)
{
    private const int NearestItems = 200;
    private const int EngagedItems = 200;
    private const int CreatorsOfEachKind = 25;

    /// <summary>Ranks by the profile that the request names.</summary>
    /// <param name="request">Its <c>viewer</c> is not read. The viewer is <paramref name="reader"/>.</param>
    public Task<ListRecommendationsResponse> ListAsync(
        ListRecommendationsRequest request, Reader reader, CancellationToken cancellation)
    {
        var profiles = options.Value.Profiles;
        var name = string.IsNullOrWhiteSpace(request.Profile)
            ? RankingOptions.DefaultProfile
            : request.Profile.Trim().Replace('-', '_');
        if (!profiles.TryGetValue(name, out var profile))
        {
            throw RpcErrors.Invalid(
                "profile", $"{OutsideText.Quote(name)} is not one of {string.Join(", ", profiles.Keys)}.");
        }

        return ListAsync(request, reader, profile, cancellation);
    }

    public async Task<ListRecommendationsResponse> ListAsync(
        ListRecommendationsRequest request, Reader reader, RankingProfile profile, CancellationToken cancellation)
    {
        if (reader.Did is null && !profile.NeedsAnchor)
        {
            throw RpcErrors.Invalid("viewer", "It is required with the admin key.");
        }

        ItemId? anchor = profile.NeedsAnchor
            ? ItemId.Of(LinkIdentity.ItemName(Fields.Name(request.Anchor, "anchor")))
            : null;
        var size = Paging.Size(request.PageSize);
        var withoutPaging = new ListRecommendationsRequest(request) { Viewer = "", PageSize = 0, PageToken = "" };
        var queryKey = $"items {reader} {withoutPaging}";
        var cursor = Paging.ReadToken<Cursor>(request.PageToken, queryKey);

        var loadingRestrictions = index.RestrictionsAsync(cancellation);
        var audience = await audiences.OpenAsync(
            reader, profile.Surface.IncludingAdult(request.IncludeAdult), cancellation);
        var filter = request.Filter ?? new RecommendationFilter();
        var run = new RankingRun(profile, filter, audience, await loadingRestrictions, anchor, clock.GetUtcNow());

        var ranking = cursor is null
            ? await RankAsync(run, cancellation)
            : await snapshots.LoadAsync<RankedItem>(queryKey, cursor.Value.SnapshotId, cancellation);
        var start = (int)Math.Clamp(cursor?.Next ?? 0, 0, ranking.Length);
        var (items, next) = await pages.CutAsync(ranking, start, size, run, cancellation);

        var response = new ListRecommendationsResponse { Items = { items } };
        if (next < ranking.Length)
        {
            var snapshotId = cursor?.SnapshotId ?? await snapshots.SaveAsync(queryKey, ranking, cancellation);
            response.NextPageToken = Paging.WriteToken(queryKey, new Cursor(snapshotId, next));
        }

        return response;
    }

    /// <summary>Says where the crawler is to look for candidates. Only the profile's sources are asked.</summary>
    private static GatherCandidatesRequest CandidatesFor(RankingRun run)
    {
        var profile = run.Profile;
        var viewer = run.Viewer.Id.ToField();
        var request = new GatherCandidatesRequest
        {
            Viewer = viewer,
            FollowCount = run.Viewer.Follows.Count,
            Items = { run.Similar.Keys.Union(run.Nearest.Keys).ToFields() },
        };

        if (profile.Follows > 0)
        {
            request.FollowsOf = viewer;
        }

        // The newest items alone would miss a favourite creator who posts seldom.
        if (profile.Follows > 0 && profile.InteractionBoost > 0)
        {
            request.Creators.AddRange(run.Interests.Favourites(run.Viewer.Follows, CreatorsOfEachKind).ToFields());
        }

        if (profile.SocialGraph > 0 || profile.Engaged > 0)
        {
            request.Items.AddRange(run.Proof.Best(EngagedItems, run.IsWanted).ToFields());
        }

        if (profile.SocialGraph > 0)
        {
            var secondHop = run.Proof.Accounts.Where(node => node.Depth == 2).OrderByDescending(node => node.Weight);
            request.Creators.AddRange(secondHop.Take(CreatorsOfEachKind).Select(node => node.Id).ToFields());
        }

        if (profile.Saved > 0)
        {
            request.SavedBy = viewer;
        }

        if (!string.IsNullOrWhiteSpace(run.Filter.Community))
        {
            request.Community = NodeId.Of(run.Filter.Community.Trim()).Value;
        }

        return request;
    }

    private static Dictionary<ItemId, float> WeightsByItem(Neighbors neighbors) =>
        neighbors.Ids.Select(id => new ItemId(id.Value)).Zip(neighbors.Weights).ToDictionary();

    private async Task<RankedItem[]> RankAsync(RankingRun run, CancellationToken cancellation)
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

        var gathered = await crawler.GatherCandidatesAsync(CandidatesFor(run), cancellationToken: cancellation);
        return run.Rank(gathered.Candidates.Select(CandidateItem.Of));
    }

    private readonly record struct Cursor(long SnapshotId, long Next);
}
