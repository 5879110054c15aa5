using System.Net;
using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

/// <summary>Builds the JSON of Mastodon's entities: statuses, accounts and the instance.</summary>
internal static class MastodonJson
{
    private const string Version = "4.4.0";

    public static JsonObject Status(Status status, MastodonUser? reader)
    {
        var post = status.Reblog ?? status;
        return new JsonObject
        {
            ["id"] = status.Id,
            ["created_at"] = Atproto.Datetime(status.CreatedAt),
            ["in_reply_to_id"] = null,
            ["in_reply_to_account_id"] = null,
            ["sensitive"] = false,
            ["spoiler_text"] = "",
            ["visibility"] = status.Visibility,
            ["language"] = status.Reblog is null ? "en" : null,
            ["uri"] = status.Uri,
            ["url"] = $"{status.Author.Server.Origin}@{status.Author.Name}/{status.Id}",
            ["replies_count"] = 0,
            ["reblogs_count"] = 0,
            ["favourites_count"] = 0,
            ["edited_at"] = status.EditedAt is { } edited ? Atproto.Datetime(edited) : null,
            ["favourited"] = false,
            ["reblogged"] = reader?.BoostOf(post) is not null,
            ["bookmarked"] = false,
            ["muted"] = false,
            ["content"] = status.Reblog is null ? ContentHtml(status) : "",
            ["reblog"] = status.Reblog is null ? null : Status(status.Reblog, reader),
            ["account"] = Account(status.Author),
            ["media_attachments"] = new JsonArray(),
            ["mentions"] = new JsonArray(),
            ["tags"] = new JsonArray(),
            ["emojis"] = new JsonArray(),
            ["quote"] = status.Quoted is null ? null : Quote(status.Quoted, reader),
            ["card"] = status.Card is null ? null : Card(status.Card),
            ["poll"] = null,
        };
    }

    public static JsonObject Account(MastodonUser user) => new()
    {
        ["id"] = user.Id,
        ["username"] = user.Name,
        ["acct"] = user.Name,
        ["display_name"] = user.DisplayName,
        ["locked"] = false,
        ["bot"] = false,
        ["created_at"] = "2025-01-01T00:00:00.000Z",
        ["note"] = "",
        ["url"] = $"{user.Server.Origin}@{user.Name}",
        ["uri"] = $"{user.Server.Origin}users/{user.Name}",
        ["avatar"] = $"{user.Server.Origin}avatars/{user.Name}",
        ["avatar_static"] = $"{user.Server.Origin}avatars/{user.Name}",
        ["followers_count"] = 0,
        ["following_count"] = 0,
        ["statuses_count"] = 0,
        ["emojis"] = new JsonArray(),
        ["fields"] = new JsonArray(),
    };

    public static JsonObject InstanceV1(HostString host, string streaming) => new()
    {
        ["uri"] = host.Value,
        ["title"] = "A simulated server",
        ["description"] = "Nobody here is real.",
        ["version"] = Version,
        ["urls"] = new JsonObject { ["streaming_api"] = streaming },
    };

    public static JsonObject InstanceV2(HostString host, string streaming) => new()
    {
        ["domain"] = host.Value,
        ["title"] = "A simulated server",
        ["description"] = "Nobody here is real.",
        ["version"] = Version,
        ["configuration"] = new JsonObject { ["urls"] = new JsonObject { ["streaming"] = streaming } },
    };

    private static JsonObject Quote(Status quoted, MastodonUser? reader) =>
        new() { ["state"] = "accepted", ["quoted_status"] = Status(quoted, reader) };

    private static JsonObject Card(LinkCard card) =>
        new() { ["url"] = card.Url, ["title"] = card.Title, ["description"] = card.Description, ["type"] = "link" };

    private static string ContentHtml(Status status)
    {
        var words = status.Text.Split(' ').Select(word => WordHtml(word, status.Author.Server.Origin));
        return $"<p>{string.Join(' ', words)}</p>";
    }

    // Mastodon turns hashtags, mentions and URLs into links, and only their attributes tell them apart.
    private static string WordHtml(string word, Uri origin)
    {
        var text = WebUtility.HtmlEncode(word);
        if (word.Length > 1 && word.StartsWith('#'))
        {
            return $"""<a href="{origin}tags/{text[1..]}" class="mention hashtag" rel="tag">{text}</a>""";
        }

        if (word.Length > 1 && word.StartsWith('@'))
        {
            return $"""<span class="h-card"><a href="{origin}{text}" class="u-url mention">{text}</a></span>""";
        }

        if (word.Contains("://"))
        {
            return $"""<a href="{text}" target="_blank" rel="nofollow noopener" translate="no">{text}</a>""";
        }

        return text;
    }
}
