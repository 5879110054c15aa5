using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

internal static class AppView
{
    private const int MaxBatch = 25;

    public static void MapAppView(this IEndpointRouteBuilder routes, BlueskyNetwork network, Func<Uri> cdn)
    {
        var views = new Views(network, cdn);
        routes.MapQuery("com.atproto.identity.resolveHandle", request => ResolveHandle(network, request.Text("handle")));
        routes.MapQuery("app.bsky.actor.getProfile", request => GetProfile(network.Find(request.Text("actor")), views));
        routes.MapQuery("app.bsky.actor.getProfiles", request => Batch(request, "actors", "profiles", actor =>
            network.Find(actor) is { Active: true } account ? views.DetailedProfile(account) : null));
        routes.MapQuery("app.bsky.feed.getPosts", request => Batch(request, "uris", "posts", uri =>
            views.VisiblePost(uri) is { } post ? views.Post(post) : null));
        routes.MapQuery("app.bsky.graph.getFollows", request => network.Find(request.Text("actor")) is { Active: true } account
            ? GetFollows(account, request, views)
            : XrpcReply.Invalid($"Actor not found: {request.Text("actor")}"));
        routes.MapQuery("app.bsky.feed.getAuthorFeed", request => network.Find(request.Text("actor")) is { Active: true } account
            ? AuthorFeed.Get(account, request, views)
            : XrpcReply.Invalid("Profile not found"));
    }

    // The lexicon names HandleNotFound, but this is what the AppView sends.
    private static IResult ResolveHandle(BlueskyNetwork network, string handle) =>
        network.Find(handle) is { Status: not "deleted" } account && account.Did != handle
            ? XrpcReply.Ok(new() { ["did"] = account.Did })
            : XrpcReply.Invalid("Unable to resolve handle");

    private static IResult GetProfile(Account? account, Views views) => account switch
    {
        { Active: true } => XrpcReply.Ok(views.DetailedProfile(account)),
        { Status: "takendown" or "suspended" } => XrpcReply.Error("AccountTakedown", "Account has been suspended"),
        { Status: "deactivated" } => XrpcReply.Error("AccountDeactivated", "Account is deactivated"),
        _ => XrpcReply.Invalid("Profile not found"),
    };

    // Reversed, because a client must match the answers by key and not by position.
    private static IResult Batch(HttpRequest request, string parameter, string field, Func<string, JsonObject?> find) =>
        request.Query[parameter] is { Count: > 0 and <= MaxBatch } keys
            ? XrpcReply.Ok(new() { [field] = keys.Distinct().Reverse().Select(key => find(key!)).OfType<JsonObject>().ToJsonArray() })
            : XrpcReply.Invalid($"Error: {parameter} must have from 1 to {MaxBatch} elements");

    // Filtering comes after paging, so a page can be short, or empty, and still have a cursor.
    private static IResult GetFollows(Account account, HttpRequest request, Views views)
    {
        var cursor = request.Text("cursor");
        var blocked = account.Records(Collections.Block).Select(block => block.Subject).ToHashSet();
        var page = account.Records(Collections.Follow).DistinctBy(follow => follow.Subject).Reverse()
            .Where(follow => cursor.Length == 0 || string.CompareOrdinal(follow.Rkey, cursor) < 0)
            .Take(request.Limit())
            .ToList();
        var shown = page.Select(follow => account.Network.Find(follow.Subject ?? "")).OfType<Account>()
            .Where(subject => subject.Active && !blocked.Contains(subject.Did))
            .Where(subject => subject.Records(Collections.Block).All(block => block.Subject != account.Did));
        return XrpcReply.Ok(new()
        {
            ["follows"] = shown.Select(views.Profile).ToJsonArray(),
            ["subject"] = views.Profile(account),
            ["cursor"] = page.Count == request.Limit() ? page[^1].Rkey : null,
        });
    }
}
