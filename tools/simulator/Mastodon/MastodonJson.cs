using System.Net;
using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

/// <summary>The API's JSON.</summary>
internal static class Entities
{
    private const string Version = "4.4.0";

    public static JsonObject Status(Status status, MastodonUser? reader)
    {
        var post = status.Reblog ?? status;
        var words = status.Text.Split(' ').Select(word => Html(word, status));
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
            ["content"] = status.Reblog is null ? $"<p>{string.Join(' ', words)}</p>" : "",
            ["reblog"] = status.Reblog is null ? null : Status(status.Reblog, reader),
            ["account"] = Account(status.Author),
            ["media_attachments"] = new JsonArray(),
            ["mentions"] = new JsonArray(),
            ["tags"] = new JsonArray(),
            ["emojis"] = new JsonArray(),
            ["quote"] = status.Quoted is null
                ? null
                : new JsonObject { ["state"] = "accepted", ["quoted_status"] = Status(status.Quoted, reader) },
            ["card"] = status.Card is not { } card
                ? null
                : new JsonObject { ["url"] = card.Url, ["title"] = card.Title, ["description"] = card.Description, ["type"] = "link" },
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

    private static string Html(string word, Status status)
    {
        var (text, origin) = (WebUtility.HtmlEncode(word), status.Author.Server.Origin);
        return word switch
        {
            ['#', _, ..] => $"""<a href="{origin}tags/{text[1..]}" class="mention hashtag" rel="tag">{text}</a>""",
            ['@', _, ..] => $"""<span class="h-card"><a href="{origin}{text}" class="u-url mention">{text}</a></span>""",
            _ when word.Contains("://") => $"""<a href="{text}" target="_blank" rel="nofollow noopener" translate="no">{text}</a>""",
            _ => text,
        };
    }
}
