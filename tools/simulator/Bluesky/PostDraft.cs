using System.Text;
using System.Text.Json.Nodes;
using Weir.Simulator.Web;

namespace Weir.Simulator.Bluesky;

/// <summary>
/// Describes a post as its author sees it, and builds the record that an app would write for
/// it.
/// </summary>
public sealed record PostDraft(string Text = "")
{
    private const int ShownLinkLength = 27;

    /// <summary>
    /// Links to append to the text. Each is shortened as apps shorten it, and a facet holds its
    /// whole URL.
    /// </summary>
    public IReadOnlyList<string> Links { get; init; } = [];

    /// <summary>Accounts and hashtags to append to the text, each with its facet.</summary>
    public IReadOnlyList<Account> Mentions { get; init; } = [];

    public IReadOnlyList<string> Tags { get; init; } = [];

    /// <summary>The alt text of each image. A post with images has no card.</summary>
    public IReadOnlyList<string> Images { get; init; } = [];

    public LinkCard? Card { get; init; }

    public RepoRecord? Quoted { get; init; }

    public RepoRecord? ReplyTo { get; init; }

    public IReadOnlyList<string> Languages { get; init; } = ["en"];

    public IReadOnlyList<string> SelfLabels { get; init; } = [];

    public DateTimeOffset? At { get; init; }

    internal JsonObject ToRecord(BlueskyNetwork network)
    {
        var text = Text;
        var facets = new JsonArray();
        (string Shown, string Type, string Field, string Target)[] marked =
        [
            .. Mentions.Select(account => ($"@{account.Handle}", "mention", "did", account.Did)),
            .. Tags.Select(tag => ($"#{tag}", "tag", "tag", tag)),
            .. Links.Select(link => (Shorten(link), "link", "uri", link)),
        ];
        foreach (var (shown, type, field, target) in marked)
        {
            if (text.Length > 0)
            {
                text += " ";
            }

            var start = Encoding.UTF8.GetByteCount(text);
            text += shown;
            var feature = new JsonObject { ["$type"] = $"app.bsky.richtext.facet#{type}", [field] = target };
            facets.Add(Facet(feature, start, Encoding.UTF8.GetByteCount(text)));
        }

        return new JsonObject
        {
            ["createdAt"] = Atproto.Datetime(At ?? network.Now),
            ["embed"] = Embed(network),
            ["facets"] = facets.Count > 0 ? facets : null,
            ["labels"] = SelfLabels.Count > 0 ? LabelList(SelfLabels) : null,
            ["langs"] = Languages.ToJsonArray(),
            ["reply"] = ReplyTo is null ? null : ReplyReference(ReplyTo),
            ["text"] = text,
        }.WithoutNulls();
    }

    private static string Shorten(string link)
    {
        var withoutScheme = link.Split("://", 2)[^1];
        return withoutScheme.Length > ShownLinkLength ? withoutScheme[..ShownLinkLength] + "..." : withoutScheme;
    }

    private static JsonObject Facet(JsonObject feature, int byteStart, int byteEnd) => new()
    {
        ["features"] = new JsonArray(feature),
        ["index"] = new JsonObject { ["byteEnd"] = byteEnd, ["byteStart"] = byteStart },
    };

    private static JsonObject LabelList(IEnumerable<string> labels) => new()
    {
        ["$type"] = "com.atproto.label.defs#selfLabels",
        ["values"] = labels.Select(label => new JsonObject { ["val"] = label }).ToJsonArray(),
    };

    private static JsonObject ReplyReference(RepoRecord parent) => new()
    {
        ["parent"] = parent.StrongRef(),
        ["root"] = parent.Value()["reply"]?["root"]?.DeepClone() ?? parent.StrongRef(),
    };

    private static JsonObject CardEmbed(LinkCard card, BlueskyNetwork network) => new()
    {
        ["$type"] = "app.bsky.embed.external",
        ["external"] = new JsonObject
        {
            ["description"] = card.Description,
            ["thumb"] = network.RegisterImage(card.Title, () => Illustration.Draw(card.Title)),
            ["title"] = card.Title,
            ["uri"] = card.Url,
        },
    };

    private static JsonObject QuoteEmbed(RepoRecord quoted) =>
        new() { ["$type"] = "app.bsky.embed.record", ["record"] = quoted.StrongRef() };

    private JsonObject? ImagesEmbed(BlueskyNetwork network)
    {
        var images = Images.Select(
            alt => new JsonObject
            {
                ["alt"] = alt,
                ["image"] = network.RegisterImage(alt, () => Illustration.Draw(alt)),
            });
        return Images.Count == 0
            ? null
            : new JsonObject { ["$type"] = "app.bsky.embed.images", ["images"] = images.ToJsonArray() };
    }

    private JsonObject? Embed(BlueskyNetwork network)
    {
        var card = ImagesEmbed(network) ?? (Card is null ? null : CardEmbed(Card, network));
        var quote = Quoted is null ? null : QuoteEmbed(Quoted);
        if (card is null || quote is null)
        {
            return card ?? quote;
        }

        return new JsonObject { ["$type"] = "app.bsky.embed.recordWithMedia", ["media"] = card, ["record"] = quote };
    }
}
