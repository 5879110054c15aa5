using Microsoft.Extensions.Options;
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
/// Serves recommendations for every profile. <see cref="Ranker"/> makes the order of a first page, and later pages
/// are cut from a snapshot of it.
/// </summary>
internal sealed class Recommender(
    Audiences audiences,
    ShareIndex index,
    Ranker ranker,
    RecommendationPages pages,
    PageSnapshots snapshots,
    IOptions<RankingOptions> options,
    TimeProvider clock)
{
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
        if (reader.Did is null && profile.NeedsViewer)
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
            ? await ranker.RankAsync(run, cancellation)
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

    private readonly record struct Cursor(long SnapshotId, long Next);
}
