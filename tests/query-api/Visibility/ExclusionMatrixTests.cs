using Grpc.Core;
using Microsoft.AspNetCore.Routing;
using Weir.QueryApi.Surfaces.Atom;
using Weir.Shared.Visibility;
using static Weir.Shared.Visibility.Exclusions;

namespace Weir.QueryApi.Tests.Visibility;

/// <summary>
/// Every kind of exclusion on every surface. The expectations are written out here, and not read from <see cref="Surface"/>. A new
/// kind of exclusion fails until <see cref="Scene"/> can set it up, and a new route fails until it has a row.
/// </summary>
internal sealed class ExclusionMatrixTests
{
    private const Exclusions Blocks = BlockedAccount | BlockedItem;
    private const Exclusions Mutes = MutedAccount | MutedDomain | MutedPhrase;
    private const Exclusions InFeeds = Blocks | HiddenItem | TakenDown | Adult;
    private const Exclusions InSearch = InFeeds | FollowersOnly;
    private const Exclusions InRankings = InSearch | Mutes;
    private const Exclusions OfAccounts = BlockedAccount | MutedAccount | TakenDown | Adult | FollowersOnly;
    private const Exclusions WithoutViewer = TakenDown | Adult | FollowersOnly | SignedInOnly;
    private const string Skeleton = "/xrpc/app.bsky.feed.getFeedSkeleton";

    private static readonly Row[] Rows =
    [
        new("ListTopLinks", InRankings, scene => TextOf(Links(scene).ListTopLinksAsync(new() { Scope = Scope.Network }))),
        new("ListTopLinks, global", InRankings, scene => TextOf(Links(scene).ListTopLinksAsync(new() { PageSize = 100 }))),
        new(
            "ListTopLinks, search",
            InSearch,
            scene => TextOf(Links(scene).ListTopLinksAsync(new() { Scope = Scope.Network, Query = "news" }))),
        new("ListLinkPosts", InSearch | MutedAccount, scene => scene.OfEachAsync(
            async story => $"{(await Links(scene).ListLinkPostsAsync(new() { Url = story.Url })).Posts}")),
        new("ListFeed", InFeeds, scene => TextOf(new FeedService.FeedServiceClient(scene.Calls).ListFeedAsync(new()))),
        new("ListFeed, with mutes", InFeeds | Mutes, scene =>
            TextOf(new FeedService.FeedServiceClient(scene.Calls).ListFeedAsync(new() { ApplyMutes = true }))),
        new("WatchFeed", InFeeds, scene => scene.StreamAsync()),
        new("ListRecommendations", InRankings, scene => TextOf(Items(scene).ListRecommendationsAsync(new()))),
        new("ListRecommendations, social", InRankings, scene => TextOf(Items(scene).ListRecommendationsAsync(new() { Profile = "social" }))),
        new("ListRecommendations, popular", InRankings, scene =>
            TextOf(Items(scene).ListRecommendationsAsync(new() { Profile = "popular", PageSize = 100 }))),
        new("ListRecommendations, saved", InSearch, scene => TextOf(Items(scene).ListRecommendationsAsync(new() { Profile = "saved" }))),
        new("ListSocialProof", InRankings, scene => TextOf(Items(scene).ListSocialProofAsync(new()))),
        new("ListSimilarItems", InRankings, scene => TextOf(Items(scene).ListSimilarItemsAsync(new() { Item = scene.Anchor }))),
        new("ListSimilarCreators", OfAccounts, scene =>
            TextOf(Items(scene).ListSimilarCreatorsAsync(new() { Creator = scene.Anchor, PageSize = 100 }))),
        new("TraverseGraph", Blocks, scene => TextOf(Items(scene).TraverseGraphAsync(new() { Kind = RelationshipKind.Saved }))),
        new("/", InRankings, scene => scene.PageAsync("/")),
        new("/latest", InRankings, scene => scene.PageAsync("/latest")),
        new("/link", InSearch | MutedAccount, scene => scene.OfEachAsync(
            async story => (await scene.PageAsync($"/link?url={story.Url}")).Split("id=\"posts\"").ElementAtOrDefault(1) ?? "")),
        new("/following", InFeeds | Mutes, scene => scene.PageAsync("/following")),
        new("/for-you", InRankings, scene => scene.PageAsync("/for-you")),
        new("/saved", InSearch, scene => scene.PageAsync("/saved")),
        new("top.atom", InRankings, scene => scene.AtomAsync("top")),
        new("digest.atom", InRankings, scene => scene.AtomAsync("digest")),
        new("alerts.atom", InRankings, scene => scene.AtomAsync("alerts")),
        new($"{Skeleton}, top links", InRankings, scene => scene.CustomFeedAsync("top-links")),
        new($"{Skeleton}, for you", InRankings, scene => scene.CustomFeedAsync("for-you")),
        new($"{Skeleton}, signed out", WithoutViewer, scene => scene.CustomFeedAsync("top-links", signedIn: false)),
    ];

    /// <summary>
    /// The routes that show nobody else's content: writes, the caller's own data, and the operator's and protocols' routes.
    /// </summary>
    private static readonly string[] WithoutContent =
    [
        "AddActivity", "RemoveActivity", "GetCollection", "UpdateCollection", "RecordSignal", "BatchRecordSignals",
        "BatchAddActivities", "UndoSignal", "DeleteAccount", "DeleteItem",
        "WriteRelationship", "DeleteRelationship", "BatchWriteRelationships", "BatchDeleteRelationships", "GetRelationship",
        "ListRelationships", "ListTopRelationships", "GetFollowerCount", "GetNetwork", "ListNetworkAccounts", "ExplainAccount",
        "RefreshNetwork", "AddMember", "RemoveMember", "ListMembers", "RotateToken", "RevokeTokens", "LinkMastodonAccount",
        "GetMastodonAccount", "UnlinkMastodonAccount", "PutEmbedding", "DeleteEmbedding", "RecomputeSimilarity", "GetStatus",
        "StartBackfill", "StartPurge", "GetPurgeRun", "ListPurgeRuns", "ListFailedMessages", "ReplayFailedMessages",
        "AddSource", "ListSources", "RemoveSource", "ExportMember", "CreateInvitation", "/export", "/operator", "/join",
        "/signin/callback", "/signin/device", "/oauth-client-metadata.json", "/mail/confirm", "/mail/unsubscribe",
        "/signin", "/settings", "/settings/{change}", "/act", "/viewed", "/healthz", "/readyz", "/openapi/{documentName}.json",
        "/.well-known/did.json", "/xrpc/app.bsky.feed.describeFeedGenerator", "/xrpc/app.bsky.feed.sendInteractions",
    ];

    private static IEnumerable<Exclusions> Reasons => Enum.GetValues<Exclusions>().Where(reason => int.IsPow2((int)reason));

    [Test]
    public void EveryRouteHasARowOrShowsNoContent()
    {
        // The JSON routes are the gRPC calls under other names, and gRPC's own services and fallbacks show nothing.
        var routes = FullRig.Api.Get<EndpointDataSource>().Endpoints.OfType<RouteEndpoint>()
            .Select(endpoint => endpoint.RoutePattern.RawText ?? "")
            .Where(
                route =>
                    route.StartsWith('/') && !route.StartsWith("/v1/") && !route.StartsWith("/grpc.") && !route.Contains("unimplemented"))
            .Select(route => route.StartsWith("/weir.v1.") ? route.Split('/')[^1] : route)
            .SelectMany(route => route == "/feeds/{name}.atom" ? AtomFeed.All.Select(feed => $"{feed.Name}.atom") : [route]);

        Assert.That(routes.Distinct(), Is.EquivalentTo(Rows.Select(row => row.Name.Split(',')[0]).Distinct().Concat(WithoutContent)));
    }

    [TestCaseSource(nameof(Reasons))]
    public async Task AnExclusionAppliesOnExactlyItsSurfaces(Exclusions reason)
    {
        using var scene = new Scene();
        await scene.SetUpAsync();
        await Eventually.That(() => SurfacesWithoutAsync(scene), Is.Empty);
        var expected = Rows.Where(row => row.Applies.HasFlag(reason)).Select(row => row.Name).ToList();

        await scene.ExcludeAsync(reason);

        // Labels arrive as events. What the viewer excludes holds from the moment that their call returns.
        if (WithoutViewer.HasFlag(reason))
        {
            await Eventually.That(() => SurfacesWithoutAsync(scene), Is.EqualTo(expected));
        }

        Assert.That(await SurfacesWithoutAsync(scene), Is.EquivalentTo(expected).And.Not.Empty);
    }

    /// <summary>The surfaces that lack the first story. One that lacks the control is named as broken.</summary>
    private static async Task<List<string>> SurfacesWithoutAsync(Scene scene)
    {
        List<string> names = [];
        foreach (var row in Rows)
        {
            var shown = await row.ReadAsync(scene);
            if (!shown.Contains(scene.Control.Mark))
            {
                names.Add($"{row.Name} lacks the control");
            }
            else if (!shown.Contains(scene.Excluded.Mark))
            {
                names.Add(row.Name);
            }
        }

        return names;
    }

    private static LinkService.LinkServiceClient Links(Scene scene) => new(scene.Calls);

    private static RecommendationService.RecommendationServiceClient Items(Scene scene) => new(scene.Calls);

    private static async Task<string> TextOf<T>(AsyncUnaryCall<T> call) => $"{await call}";

    /// <param name="Name">The route, and after a comma what is special about the request.</param>
    private sealed record Row(string Name, Exclusions Applies, Func<Scene, Task<string>> ReadAsync);
}
