using System.Text.Json;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>
/// What a page says about itself. Each field is taken from the first place that has it: Open Graph, Twitter's tags,
/// JSON-LD, and then plain HTML.
/// </summary>
internal sealed record PagePreview(Card Card, string? CanonicalUrl)
{
    private static readonly JsonDocumentOptions LenientJson = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    /// <param name="charset">The charset of the <c>Content-Type</c> header.</param>
    /// <param name="address">The page's URL, which relative URLs in it are resolved against.</param>
    public static PagePreview Read(ReadOnlySpan<byte> html, string? charset, Uri address)
    {
        var tags = PageTags.In(PageEncoding.Decode(html, charset));
        var article = tags.LinkedData.SelectMany(ObjectsIn).FirstOrDefault(json => json.Text("headline") is not null);

        var title = tags.Meta("og:title", "twitter:title") ?? article.Text("headline") ?? tags.Title;
        var description = tags.Meta("og:description", "twitter:description")
            ?? article.Text("description")
            ?? tags.Meta("description");
        var image = tags.Meta("og:image:secure_url", "og:image", "og:image:url", "twitter:image", "twitter:image:src")
            ?? ImageOf(article);

        var card = new Card(title, description, Resolve(address, image));
        return new PagePreview(card.Clean(), Resolve(address, tags.Canonical));
    }

    /// <summary>JSON-LD gives an image as a URL, as an object with a URL, or as a list of either.</summary>
    private static string? ImageOf(JsonElement article)
    {
        var image = article.Member("image");
        if (image.ValueKind == JsonValueKind.Array)
        {
            image = image.EnumerateArray().FirstOrDefault();
        }

        return image.AsText() ?? image.Text("url");
    }

    private static string? Resolve(Uri address, string? url) =>
        url is not null && Uri.TryCreate(address, url.Trim(), out var absolute)
            ? OutsideText.HttpUrl(absolute.AbsoluteUri)
            : null;

    private static IEnumerable<JsonElement> ObjectsIn(string linkedData)
    {
        try
        {
            var root = JsonElement.Parse(linkedData, LenientJson);
            return root.ValueKind == JsonValueKind.Array ? root.EnumerateArray() : [root, .. root.Items("@graph")];
        }
        catch (JsonException)
        {
            return [];
        }
    }
}
