using System.Text;
using System.Text.Json.Nodes;
using Weir.Simulator.Web;

namespace Weir.Simulator.Bluesky;

public sealed record LinkCard(string Url, string Title, string Description = "");

/// <summary>A post as its author would describe it.</summary>
public sealed record PostDraft(string Text = "")
{
    private const int ShownLinkLength = 27;

    /// <summary>Each is appended to the text, shortened as apps shorten it, under a facet that holds the whole URL.</summary>
    public IReadOnlyList<string> Links { get; init; } = [];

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
        foreach (var link in Links)
        {
            text += text.Length > 0 ? " " : "";
            var start = Encoding.UTF8.GetByteCount(text);
            text += Shorten(link);
            facets.Add(new JsonObject
            {
                ["features"] = new JsonArray(new JsonObject { ["$type"] = "app.bsky.richtext.facet#link", ["uri"] = link }),
                ["index"] = new JsonObject { ["byteEnd"] = Encoding.UTF8.GetByteCount(text), ["byteStart"] = start },
            });
        }

        return new JsonObject
        {
            ["createdAt"] = Atproto.Datetime(At ?? network.Now),
            ["embed"] = Embed(network),
            ["facets"] = facets.Count > 0 ? facets : null,
            ["labels"] = SelfLabels.Count == 0 ? null : new JsonObject
            {
                ["$type"] = "com.atproto.label.defs#selfLabels",
                ["values"] = SelfLabels.Select(label => new JsonObject { ["val"] = label }).ToJsonArray(),
            },
            ["langs"] = Languages.Select(language => (JsonNode)language).ToJsonArray(),
            ["reply"] = ReplyTo is null ? null : new JsonObject
            {
                ["parent"] = ReplyTo.StrongRef(),
                ["root"] = ReplyTo.Value()["reply"]?["root"]?.DeepClone() ?? ReplyTo.StrongRef(),
            },
            ["text"] = text,
        }.WithoutNulls();
    }

    private static string Shorten(string link)
    {
        var bare = link.Split("://", 2)[^1];
        return bare.Length > ShownLinkLength ? bare[..ShownLinkLength] + "..." : bare;
    }

    private JsonObject? Embed(BlueskyNetwork network)
    {
        var card = Card is not { Title: var title } ? null : new JsonObject
        {
            ["$type"] = "app.bsky.embed.external",
            ["external"] = new JsonObject
            {
                ["description"] = Card.Description,
                ["thumb"] = network.AddImage(title, () => Illustration.Draw(title)),
                ["title"] = title,
                ["uri"] = Card.Url,
            },
        };
        var quote = Quoted is null ? null : new JsonObject { ["$type"] = "app.bsky.embed.record", ["record"] = Quoted.StrongRef() };
        return card is not null && quote is not null
            ? new JsonObject { ["$type"] = "app.bsky.embed.recordWithMedia", ["media"] = card, ["record"] = quote }
            : card ?? quote;
    }
}
