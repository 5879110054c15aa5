using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;
using Weir.Simulator.OAuth;

namespace Weir.Simulator.Xrpc;

/// <summary>Answers the queries for an account's mutes and preferences, which need its session.</summary>
internal sealed class PrivateQueries(BlueskyNetwork network, AuthorizationServer sessions, AppViewJson json)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        Map("app.bsky.actor.getPreferences", GetPreferences);
        Map(
            "app.bsky.graph.getMutes",
            (own, request) => List("mutes", own.MutedAccounts.Select(json.Profile), request));
        Map(
            "app.bsky.graph.getListMutes",
            (own, request) => List("lists", own.MutedLists.Select(ListsAndFeeds.ListView), request));

        void Map(string method, Func<PrivateSettings, HttpRequest, IResult> reply) => routes.MapQuery(
            method,
            request => ProxiedFor(request) is { } account
                ? reply(account.Private, request)
                : sessions.WithSession(request, method, signedIn => reply(signedIn.Private, request)));
    }

    private static IResult List(string name, IEnumerable<JsonObject> all, HttpRequest request)
    {
        var (entries, cursor) = ListsAndFeeds.Page(all, request);
        return XrpcReply.Ok(new JsonObject { [name] = entries.ToJsonArray(), ["cursor"] = cursor });
    }

    private static IResult GetPreferences(PrivateSettings own, HttpRequest request)
    {
        var words = own.MutedWords.Select(word => new JsonObject
        {
            ["value"] = word.Value,
            ["targets"] = word.IsTagOnly ? new JsonArray("tag") : new JsonArray("content", "tag"),
            ["actorTarget"] = word.SparesFollows ? "exclude-following" : "all",
            ["expiresAt"] = word.ExpiresAt is { } end ? Atproto.Datetime(end) : null,
        }.WithoutNulls());
        var saved = own.Saved
            .Select(record => (Type: record.Collection == Collections.List ? "list" : "feed", Value: record.Uri))
            .Prepend((Type: "timeline", Value: "following"))
            .Select(item => new JsonObject { ["type"] = item.Type, ["value"] = item.Value, ["pinned"] = true });
        return XrpcReply.Ok(new JsonObject
        {
            ["preferences"] = new JsonArray(Preference("mutedWordsPref", words), Preference("savedFeedsPrefV2", saved)),
        });

        static JsonObject Preference(string type, IEnumerable<JsonObject> items) =>
            new() { ["items"] = items.ToJsonArray(), ["$type"] = $"app.bsky.actor.defs#{type}" };
    }

    /// <summary>
    /// A real PDS passes a call on with a token that names the account. Its signature is not checked.
    /// </summary>
    private Account? ProxiedFor(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ') is ["Bearer", var token]
            ? network.FindActive(Jwt.Parse(token)?.Claim("iss") ?? "")
            : null;
}
