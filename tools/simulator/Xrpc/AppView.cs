using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;
using Weir.Simulator.OAuth;

namespace Weir.Simulator.Xrpc;

/// <summary>
/// Stands in for Bluesky's AppView, the public API from which Weir reads profiles, follows and
/// posts.
/// </summary>
internal sealed class AppView(BlueskyNetwork network, Func<Uri> cdn)
{
    private const int MaxBatchSize = 25;

    private readonly AppViewJson _json = new(network, cdn);

    public void Map(IEndpointRouteBuilder routes, AuthorizationServer sessions)
    {
        new ListsAndFeeds(network, _json).Map(routes);
        new PrivateQueries(network, sessions, _json).Map(routes);
        routes.MapQuery("com.atproto.identity.resolveHandle", ResolveHandle);
        routes.MapQuery("app.bsky.actor.getProfile", GetProfile);
        routes.MapQuery("app.bsky.actor.getProfiles", request => GetBatch(request, "actors", "profiles", FindProfile));
        routes.MapQuery("app.bsky.feed.getPosts", request => GetBatch(request, "uris", "posts", FindPost));
        routes.MapQuery("app.bsky.graph.getFollows", GetFollows);
        routes.MapQuery("app.bsky.graph.getRelationships", request => Relationships.Get(network, request));
        routes.MapQuery("app.bsky.feed.getAuthorFeed", GetAuthorFeed);
    }

    private static IResult GetBatch(HttpRequest request, string parameter, string field, Func<string, JsonObject?> find)
    {
        var keys = request.Query[parameter];
        if (keys.Count is 0 or > MaxBatchSize)
        {
            return XrpcReply.Invalid($"Error: {parameter} must have from 1 to {MaxBatchSize} elements");
        }

        // The answers are reversed, because a client must match them by key and not by position.
        var answers = keys.OfType<string>().Distinct().Reverse().Select(find).OfType<JsonObject>();
        return XrpcReply.Ok(new JsonObject { [field] = answers.ToJsonArray() });
    }

    private IResult ResolveHandle(HttpRequest request)
    {
        var handle = request.Parameter("handle");
        var account = network.Find(handle);
        if (account is null || account.Status == "deleted" || account.Did == handle)
        {
            // The lexicon names the error HandleNotFound, but this is what the real AppView sends.
            return XrpcReply.Invalid("Unable to resolve handle");
        }

        return XrpcReply.Ok(new JsonObject { ["did"] = account.Did });
    }

    private IResult GetProfile(HttpRequest request)
    {
        var account = network.Find(request.Parameter("actor"));
        return account switch
        {
            { Active: true } => XrpcReply.Ok(_json.DetailedProfile(account)),
            { Status: "takendown" or "suspended" } => XrpcReply.Error("AccountTakedown", "Account has been suspended"),
            { Status: "deactivated" } => XrpcReply.Error("AccountDeactivated", "Account is deactivated"),
            _ => XrpcReply.Invalid("Profile not found"),
        };
    }

    private JsonObject? FindProfile(string actor) =>
        network.FindActive(actor) is { } account ? _json.DetailedProfile(account) : null;

    private JsonObject? FindPost(string uri) => _json.VisiblePost(uri) is { } post ? _json.Post(post) : null;

    private IResult GetFollows(HttpRequest request)
    {
        var actor = request.Parameter("actor");
        var account = network.FindActive(actor);
        if (account is null)
        {
            return XrpcReply.Invalid($"Actor not found: {actor}");
        }

        var cursor = request.Parameter("cursor");
        var page = account.Records(Collections.Follow)
            .DistinctBy(follow => follow.Subject)
            .Reverse()
            .Where(follow => cursor.Length == 0 || string.CompareOrdinal(follow.Rkey, cursor) < 0)
            .Take(request.Limit())
            .ToList();

        // Inactive accounts and blocks in either direction are filtered out after paging. So a page can be
        // short, or empty, and still have a cursor.
        var blocked = account.Records(Collections.Block).Select(block => block.Subject).ToHashSet();
        var shown = page
            .Select(follow => network.FindActive(follow.Subject ?? ""))
            .OfType<Account>()
            .Where(subject => !blocked.Contains(subject.Did))
            .Where(subject => subject.Records(Collections.Block).All(block => block.Subject != account.Did));
        return XrpcReply.Ok(new JsonObject
        {
            ["follows"] = shown.Select(_json.Profile).ToJsonArray(),
            ["subject"] = _json.Profile(account),
            ["cursor"] = page.Count == request.Limit() ? page[^1].Rkey : null,
        });
    }

    private IResult GetAuthorFeed(HttpRequest request)
    {
        var account = network.FindActive(request.Parameter("actor"));
        return account is null ? XrpcReply.Invalid("Profile not found") : AuthorFeed.Get(account, request, _json);
    }
}
