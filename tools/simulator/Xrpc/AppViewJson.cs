using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>
/// Builds the JSON views in which the AppView shows profiles and posts. As in its real replies,
/// <c>$type</c> is often not the first key.
/// </summary>
internal sealed class AppViewJson(BlueskyNetwork network, Func<Uri> cdn)
{
    /// <summary>How many levels of embeds a post's view shows.</summary>
    private const int QuoteDepth = 2;

    /// <summary>Finds a post, unless it is deleted or taken down, or its author is inactive.</summary>
    public RepoRecord? VisiblePost(string? uri) =>
        network.FindRecord(uri ?? "") is { Collection: Collections.Post, Author.Active: true, IsTakenDown: false } post
            ? post
            : null;

    public JsonObject Profile(Account account)
    {
        var profile = account.Record(Collections.Profile, "self")?.Value();
        var onProfile = Labels(
            account.Did, $"at://{account.Did}/{Collections.Profile}/self", profile, account.AvatarLabels);
        var onAccount = Labels(account.Did, account.Did, record: null, account.Labels);
        return new JsonObject
        {
            ["did"] = account.Did,
            ["handle"] = account.Handle,
            ["displayName"] = profile?["displayName"]?.DeepClone(),
            ["description"] = profile?["description"]?.DeepClone(),
            ["avatar"] = Image("avatar", account, profile?["avatar"]),
            ["labels"] = onProfile.Concat(onAccount).ToJsonArray(),
        }.WithoutNulls();
    }

    public JsonObject DetailedProfile(Account account)
    {
        var profile = Profile(account);
        profile["followsCount"] = account.Records(Collections.Follow).Count;
        profile["postsCount"] = account.Records(Collections.Post).Count;
        return profile;
    }

    public JsonObject Post(RepoRecord post)
    {
        var record = post.Value();
        return new JsonObject
        {
            ["uri"] = post.Uri,
            ["cid"] = post.Cid,
            ["author"] = Profile(post.Author),
            ["record"] = record,
            ["embed"] = Embed(post, record["embed"], QuoteDepth),
            ["indexedAt"] = Atproto.Datetime(post.IndexedAt),
            ["labels"] = Labels(post.Author.Did, post.Uri, record, post.Labels).ToJsonArray(),
        }.WithoutNulls();
    }

    /// <summary>
    /// Lists the labels that the author put in the record, followed by those from moderators.
    /// </summary>
    private static IEnumerable<JsonObject> Labels(
        string did, string uri, JsonObject? record, IEnumerable<string> moderatorLabels)
    {
        var selfLabels = record?["labels"]?["values"] as JsonArray ?? [];
        var own = selfLabels.Select(label => Label(did, uri, label?["val"]?.ToString()));
        var moderated = moderatorLabels.Select(label => Label("did:web:moderation.test", uri, label));
        return own.Concat(moderated);
    }

    private static JsonObject Label(string source, string uri, string? value) =>
        new() { ["src"] = source, ["uri"] = uri, ["val"] = value, ["cts"] = "2026-01-01T00:00:00.000Z" };

    private static JsonObject Withheld(string? uri, string flag, string view) =>
        new() { ["uri"] = uri, [flag] = true, ["$type"] = $"app.bsky.embed.record#{view}" };

    private JsonObject? Embed(RepoRecord post, JsonNode? embed, int depth) => embed?["$type"]?.ToString() switch
    {
        "app.bsky.embed.external" => new JsonObject
        {
            ["external"] = new JsonObject
            {
                ["uri"] = embed["external"]?["uri"]?.DeepClone(),
                ["title"] = embed["external"]?["title"]?.DeepClone(),
                ["description"] = embed["external"]?["description"]?.DeepClone(),
                ["thumb"] = Image("feed_thumbnail", post.Author, embed["external"]?["thumb"]),
            }.WithoutNulls(),
            ["$type"] = "app.bsky.embed.external#view",
        },
        "app.bsky.embed.record" => new JsonObject
        {
            ["record"] = Quoted(post, embed, depth),
            ["$type"] = "app.bsky.embed.record#view",
        },
        "app.bsky.embed.recordWithMedia" => new JsonObject
        {
            ["$type"] = "app.bsky.embed.recordWithMedia#view",
            ["media"] = Embed(post, embed["media"], depth),
            ["record"] = new JsonObject { ["record"] = Quoted(post, embed["record"], depth) },
        }.WithoutNulls(),
        _ => null,
    };

    private JsonObject Quoted(RepoRecord quote, JsonNode? embed, int depth)
    {
        var uri = embed?["record"]?["uri"]?.ToString();
        var post = VisiblePost(uri);
        if (post is null)
        {
            return Withheld(uri, "notFound", "viewNotFound");
        }

        if (post.HasDetached(quote))
        {
            return Withheld(uri, "detached", "viewDetached");
        }

        if (post.Author.IsInBlockWith(quote.Author))
        {
            return Withheld(uri, "blocked", "viewBlocked");
        }

        // A quoted post has "value" and a list of "embeds" where a post has "record" and one "embed".
        var record = post.Value();
        var innerEmbed = depth > 1 ? Embed(post, record["embed"], depth - 1) : null;
        return new JsonObject
        {
            ["uri"] = post.Uri,
            ["cid"] = post.Cid,
            ["author"] = Profile(post.Author),
            ["value"] = record,
            ["embeds"] = innerEmbed is null ? null : new JsonArray(innerEmbed),
            ["indexedAt"] = Atproto.Datetime(post.IndexedAt),
            ["labels"] = Labels(post.Author.Did, post.Uri, record, post.Labels).ToJsonArray(),
            ["$type"] = "app.bsky.embed.record#viewRecord",
        }.WithoutNulls();
    }

    private string? Image(string preset, Account owner, JsonNode? blob) =>
        blob?["ref"]?["$link"] is { } cid ? $"{cdn()}img/{preset}/plain/{owner.Did}/{cid}@jpeg" : null;
}
