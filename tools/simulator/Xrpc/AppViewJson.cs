using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>The AppView's shapes. As in its real replies, <c>$type</c> is often not the first key.</summary>
internal sealed class Views(BlueskyNetwork network, Func<Uri> cdn)
{
    private const int QuoteDepth = 2;

    public RepoRecord? VisiblePost(string? uri) =>
        network.FindRecord(uri ?? "") is { Collection: Collections.Post, Author.Active: true } post ? post : null;

    public JsonObject Profile(Account account)
    {
        var profile = account.Record(Collections.Profile, "self")?.Value();
        return new JsonObject
        {
            ["did"] = account.Did,
            ["handle"] = account.Handle,
            ["displayName"] = profile?["displayName"]?.DeepClone(),
            ["description"] = profile?["description"]?.DeepClone(),
            ["avatar"] = Image("avatar", account, profile?["avatar"]),
            ["labels"] = Labels(account.Did, account.Did, profile, account.Labels),
        }.WithoutNulls();
    }

    public JsonObject DetailedProfile(Account account)
    {
        var profile = Profile(account);
        profile["followsCount"] = account.Records(Collections.Follow).Count;
        profile["postsCount"] = account.Records(Collections.Post).Count;
        return profile;
    }

    public JsonObject Post(RepoRecord post) => Post(post, "record", "embed", QuoteDepth);

    private static JsonArray Labels(string did, string uri, JsonObject? record, IEnumerable<string> moderators)
    {
        var own = (record?["labels"]?["values"] as JsonArray ?? []).Select(label => Label(did, label?["val"]?.ToString()));
        return own.Concat(moderators.Select(label => Label("did:web:moderation.test", label))).ToJsonArray();

        JsonObject Label(string source, string? value) =>
            new() { ["src"] = source, ["uri"] = uri, ["val"] = value, ["cts"] = "2026-01-01T00:00:00.000Z" };
    }

    private JsonObject Post(RepoRecord post, string recordField, string embedField, int depth)
    {
        var record = post.Value();
        var embed = depth > 0 ? Embed(post.Author, record["embed"], depth) : null;
        return new JsonObject
        {
            ["uri"] = post.Uri,
            ["cid"] = post.Cid,
            ["author"] = Profile(post.Author),
            [recordField] = record,
            [embedField] = embed is not null && embedField == "embeds" ? new JsonArray(embed) : embed,
            ["indexedAt"] = Atproto.Datetime(post.IndexedAt),
            ["labels"] = Labels(post.Author.Did, post.Uri, record, []),
        }.WithoutNulls();
    }

    private JsonObject? Embed(Account author, JsonNode? embed, int depth) => embed?["$type"]?.ToString() switch
    {
        "app.bsky.embed.external" => new JsonObject
        {
            ["external"] = new JsonObject
            {
                ["uri"] = embed["external"]?["uri"]?.DeepClone(),
                ["title"] = embed["external"]?["title"]?.DeepClone(),
                ["description"] = embed["external"]?["description"]?.DeepClone(),
                ["thumb"] = Image("feed_thumbnail", author, embed["external"]?["thumb"]),
            }.WithoutNulls(),
            ["$type"] = "app.bsky.embed.external#view",
        },
        "app.bsky.embed.record" => new JsonObject { ["record"] = Quoted(embed, depth), ["$type"] = "app.bsky.embed.record#view" },
        "app.bsky.embed.recordWithMedia" => new JsonObject
        {
            ["$type"] = "app.bsky.embed.recordWithMedia#view",
            ["media"] = Embed(author, embed["media"], depth),
            ["record"] = new JsonObject { ["record"] = Quoted(embed["record"], depth) },
        }.WithoutNulls(),
        _ => null,
    };

    private JsonObject Quoted(JsonNode? embed, int depth)
    {
        var uri = embed?["record"]?["uri"]?.ToString();
        if (VisiblePost(uri) is not { } post)
        {
            return new() { ["uri"] = uri, ["notFound"] = true, ["$type"] = "app.bsky.embed.record#viewNotFound" };
        }

        var view = Post(post, "value", "embeds", depth - 1);
        view["$type"] = "app.bsky.embed.record#viewRecord";
        return view;
    }

    private string? Image(string preset, Account owner, JsonNode? blob) =>
        blob?["ref"]?["$link"] is { } cid ? $"{cdn()}img/{preset}/plain/{owner.Did}/{cid}@jpeg" : null;
}
