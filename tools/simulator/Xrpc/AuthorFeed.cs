using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>An account's posts and reposts, newest first. A repost holds the original post and sorts by the time of the repost.</summary>
internal static class AuthorFeed
{
    public static IResult Get(Account account, HttpRequest request, Views views)
    {
        var cursor = request.Text("cursor");
        var page = account.Records(Collections.Post).Concat(account.Records(Collections.Repost))
            .Where(record => request.Text("filter") != "posts_no_replies" || record.Value()["reply"] is null)
            .Select(record => (Record: record, Key: $"{Atproto.Datetime(record.IndexedAt)}_{record.Rkey}"))
            .Where(item => cursor.Length == 0 || string.CompareOrdinal(item.Key, cursor) < 0)
            .OrderByDescending(item => item.Key, StringComparer.Ordinal)
            .Take(request.Limit())
            .ToList();
        var pinned = cursor.Length == 0 && request.Text("includePins") == "true" ? Pinned(account, views) : null;
        return XrpcReply.Ok(new()
        {
            ["feed"] = page.Select(item => Item(item.Record, views)).Prepend(pinned).OfType<JsonObject>().ToJsonArray(),
            ["cursor"] = page.Count == request.Limit() ? page[^1].Key : null,
        });
    }

    private static JsonObject? Item(RepoRecord record, Views views)
    {
        if (record.Collection == Collections.Post)
        {
            return new() { ["post"] = views.Post(record) };
        }

        return views.VisiblePost(record.Subject) is not { } original ? null : new JsonObject
        {
            ["post"] = views.Post(original),
            ["reason"] = new JsonObject
            {
                ["by"] = views.Profile(record.Author),
                ["uri"] = record.Uri,
                ["cid"] = record.Cid,
                ["indexedAt"] = Atproto.Datetime(record.IndexedAt),
                ["$type"] = "app.bsky.feed.defs#reasonRepost",
            },
        };
    }

    private static JsonObject? Pinned(Account account, Views views) =>
        views.VisiblePost(account.Record(Collections.Profile, "self")?.Value()["pinnedPost"]?["uri"]?.ToString()) is { } post
            ? new() { ["post"] = views.Post(post), ["reason"] = new JsonObject { ["$type"] = "app.bsky.feed.defs#reasonPin" } }
            : null;
}
