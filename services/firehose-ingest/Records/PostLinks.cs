using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>The links in a post record, wherever apps put them.</summary>
internal static class PostLinks
{
    private const int MaxTitleLength = 500;
    private const int MaxDescriptionLength = 1000;

    /// <summary>Four of the longest URLs, or hundreds of ordinary ones. It bounds the size of a message.</summary>
    private const int MaxTotalLength = 4 * LinkIdentity.MaxUrlLength;

    /// <summary>The card comes first. A URL that is also a facet comes once.</summary>
    public static IReadOnlyList<PostLink> Of(JsonElement post, string author, Uri imageCdn)
    {
        List<string?> marked =
        [
            .. post.Items("facets").SelectMany(facet => facet.Items("features"))
                .Where(feature => feature.Text("$type") == "app.bsky.richtext.facet#link")
                .Select(feature => feature.Text("uri")),
            .. post.Items("entities").Where(entity => entity.Text("type") == "link").Select(entity => entity.Text("value")),
        ];

        // Under a facet the text is usually cut short, so it would give a second, broken link.
        var urls = marked.Count > 0 ? marked.OfType<string>() : TextLinks.In(post.Text("text") ?? "");
        var length = 0;
        return
        [
            .. urls.Select(url => Link(url)).Prepend(Card(post.Member("embed"), author, imageCdn)).OfType<PostLink>()
                .DistinctBy(link => link.Url)
                .TakeWhile(link => (length += link.Url.Length) <= MaxTotalLength),
        ];
    }

    /// <summary>Null unless it could be a web page's URL. Whether it is well formed is for the ranking to say.</summary>
    public static PostLink? Link(string? url, string? title = null, string? description = null, string? imageUrl = null) =>
        url?.Trim() is { Length: <= LinkIdentity.MaxUrlLength } trimmed && trimmed.StartsWith("http", StringComparison.OrdinalIgnoreCase)
            ? new PostLink(
                trimmed,
                OutsideText.Line(title, MaxTitleLength),
                OutsideText.Line(description, MaxDescriptionLength),
                OutsideText.HttpUrl(imageUrl))
            : null;

    private static PostLink? Card(JsonElement embed, string author, Uri imageCdn)
    {
        var card = (embed.Text("$type") == "app.bsky.embed.recordWithMedia" ? embed.Member("media") : embed).Member("external");
        var thumb = card.Member("thumb");

        // Blobs of early 2023 name their content id directly.
        var image = (thumb.Member("ref").Text("$link") ?? thumb.Text("cid")) is { Length: > 0 } cid && cid.All(char.IsAsciiLetterOrDigit)
            ? $"{imageCdn.AbsoluteUri.TrimEnd('/')}/img/feed_thumbnail/plain/{author}/{cid}@jpeg"
            : null;
        return Link(card.Text("uri"), card.Text("title"), card.Text("description"), image);
    }
}
