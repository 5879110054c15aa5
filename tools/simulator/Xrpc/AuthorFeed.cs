using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>
/// Answers <c>getAuthorFeed</c> with an account's posts and reposts, newest first. A repost's
/// item holds the original post, but is sorted by the time of the repost.
/// </summary>
internal static class AuthorFeed
{
    public static IResult Get(Account account, HttpRequest request, AppViewJson json)
    {
        var cursor = request.Parameter("cursor");
        var includesReplies = request.Parameter("filter") != "posts_no_replies";
        var page = account.Records(Collections.Post)
            .Concat(account.Records(Collections.Repost))
            .Where(record => includesReplies || record.Value()["reply"] is null)
            .Where(record => cursor.Length == 0 || string.CompareOrdinal(CursorOf(record), cursor) < 0)
            .OrderByDescending(CursorOf, StringComparer.Ordinal)
            .Take(request.Limit())
            .ToList();

        var items = page.Select(record => Item(record, json));
        if (cursor.Length == 0 && request.Parameter("includePins") == "true")
        {
            items = items.Prepend(PinnedItem(account, json));
        }

        return XrpcReply.Ok(new JsonObject
        {
            ["feed"] = items.OfType<JsonObject>().ToJsonArray(),
            ["cursor"] = page.Count == request.Limit() ? CursorOf(page[^1]) : null,
        });
    }

    private static string CursorOf(RepoRecord record) => $"{Atproto.Datetime(record.IndexedAt)}_{record.Rkey}";

    /// <summary>Returns null for a repost of a post that is gone.</summary>
    public static JsonObject? Item(RepoRecord record, AppViewJson json)
    {
        if (record.Collection == Collections.Post)
        {
            return new JsonObject { ["post"] = json.Post(record) };
        }

        var original = json.VisiblePost(record.Subject);
        if (original is null)
        {
            return null;
        }

        return new JsonObject
        {
            ["post"] = json.Post(original),
            ["reason"] = new JsonObject
            {
                ["by"] = json.Profile(record.Author),
                ["uri"] = record.Uri,
                ["cid"] = record.Cid,
                ["indexedAt"] = Atproto.Datetime(record.IndexedAt),
                ["$type"] = "app.bsky.feed.defs#reasonRepost",
            },
        };
    }

    private static JsonObject? PinnedItem(Account account, AppViewJson json)
    {
        var profile = account.Record(Collections.Profile, "self")?.Value();
        var post = json.VisiblePost(profile?["pinnedPost"]?["uri"]?.ToString());
        if (post is null)
        {
            return null;
        }

        return new JsonObject
        {
            ["post"] = json.Post(post),
            ["reason"] = new JsonObject { ["$type"] = "app.bsky.feed.defs#reasonPin" },
        };
    }
}
