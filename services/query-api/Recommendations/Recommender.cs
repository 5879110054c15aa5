using System.Runtime.InteropServices;
using Microsoft.Extensions.Options;
using Weir.Internal.V1;
using Weir.QueryApi.Graph;
using Weir.QueryApi.Links;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Recommendations;

/// <summary>The one pipeline behind every profile: load the viewer's state, gather candidates, exclude, score, diversify, page.</summary>
internal sealed class Recommender(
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

    /// <param name="request">Its <c>viewer</c> is not read: <paramref name="reader"/> is who the caller was found to be.</param>
    public Task<ListRecommendationsResponse> ListAsync(ListRecommendationsRequest request, Reader reader, CancellationToken cancellation)
    {
        var name = request.Profile.Trim() is { Length: > 0 } given ? given.Replace('-', '_') : RankingOptions.DefaultProfile;
        return options.Value.Profiles.TryGetValue(name, out var profile)
            ? ListAsync(request, reader, profile, cancellation)
            : throw RpcErrors.Invalid(
                "profile", $"{OutsideText.Quote(name)} is not one of {string.Join(", ", options.Value.Profiles.Keys)}.");
    }

    public async Task<ListRecommendationsResponse> ListAsync(
        ListRecommendationsRequest request, Reader reader, RankingProfile profile, CancellationToken cancellation)
    {
        if (reader.Did is null && !profile.NeedsAnchor)
        {
            throw RpcErrors.Invalid("viewer", "It is required with the admin key.");
        }

        var anchor = profile.NeedsAnchor ? NameId.Of(LinkIdentity.ItemName(Fields.Name(request.Anchor, "anchor"))) : 0;
        var key = $"items {reader} {new ListRecommendationsRequest(request) { Viewer = "", PageSize = 0, PageToken = "" }}";
        var (size, place) = (Paging.Size(request.PageSize), Paging.Place(request.PageToken, key, 2));

        var restrictions = index.RestrictionsAsync(cancellation);
        var audience = new Audience(await viewers.OpenAsync(reader.Did), reader.IsSignedIn, request.IncludeAdult, profile.ExcludeMuted);
        var run = new RankingRun(profile, request.Filter ?? new(), audience, await restrictions, anchor, clock.GetUtcNow());
        var ranking = place is null
            ? await RankAsync(run, cancellation)
            : MemoryMarshal.Cast<byte, Ranked>(await snapshots.LoadAsync(key, place[0], cancellation)).ToArray();

        var (items, next) = await pages.CutAsync(ranking, (int)Math.Clamp(place?[1] ?? 0, 0, ranking.Length), size, run, cancellation);
        var token = next < ranking.Length
            ? Paging.Token(
                key, place?[0] ?? await snapshots.SaveAsync(key, MemoryMarshal.AsBytes(ranking.AsSpan()).ToArray(), cancellation), next)
            : "";
        return new ListRecommendationsResponse { Items = { items }, NextPageToken = token };
    }

    private async Task<Ranked[]> RankAsync(RankingRun run, CancellationToken cancellation)
    {
        var (profile, viewer) = (run.Profile, run.Viewer);
        run = run with
        {
            Interests = viewer == Viewer.Nobody ? Interests.None : await viewers.InterestsAsync(viewer),
            Proof = profile.NeedsSocialProof || run.Filter.SocialGraph
                ? await SocialProof.ComputeAsync(graph, viewer.Id, account => !run.Admits(account), run.Now)
                : SocialProof.None,
            Similar = profile.Similar > 0 ? ByItem(await graph.SimilarItemsAsync(run.Anchor)) : [],
            Nearest = profile.Nearest > 0 ? ByItem(await graph.FetchSimilarAsync(Likeness.ItemEmbedding, run.Anchor, NearestItems)) : [],
        };

        var wanted = new GatherCandidatesRequest
        {
            FollowsOf = profile.Follows > 0 ? viewer.Id : 0,
            FollowCount = viewer.Follows.Count,
            SavedBy = profile.Saved > 0 ? viewer.Id : 0,
            Community = run.Filter.Community.Trim() is { Length: > 0 } community ? NameId.Of(community) : 0,
            Items = { run.Similar.Keys.Union(run.Nearest.Keys) },
        };
        if (profile.SocialGraph > 0 || profile.Engaged > 0)
        {
            wanted.Items.AddRange(run.Proof.Best(EngagedItems, run.Wants));
        }

        // The newest items alone would miss a favourite creator who posts seldom.
        if (profile is { Follows: > 0, InteractionBoost: > 0 })
        {
            wanted.Creators.AddRange(run.Interests.Heaviest(viewer.Follows, CreatorsOfEachKind));
        }

        if (profile.SocialGraph > 0)
        {
            var secondHop = run.Proof.Accounts.Where(account => account.Depth == 2).OrderByDescending(account => account.Weight);
            wanted.Creators.AddRange(secondHop.Take(CreatorsOfEachKind).Select(account => account.Id));
        }

        return [.. run.Rank((await crawler.GatherCandidatesAsync(wanted, cancellationToken: cancellation)).Candidates)];
    }

    private static Dictionary<long, float> ByItem(Neighbors neighbors) => neighbors.Ids.Zip(neighbors.Weights).ToDictionary();
}
