using System.Text.RegularExpressions;
using Weir.QueryApi.Indexing.Links;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>
/// What a page says about itself. Each field is taken from the first place that has it: Open Graph, Twitter's tags,
/// JSON-LD, and then plain HTML.
/// </summary>
/// <param name="IsArticle">Whether it describes itself as articles do, and as walls seldom bother to.</param>
/// <param name="RefreshUrl">Where a meta refresh sends the browser within a few seconds.</param>
internal sealed partial record PagePreview(
    Card Card, Byline Byline, bool IsArticle, string? CanonicalUrl, string? RefreshUrl)
{
    /// <param name="charset">The charset of the <c>Content-Type</c> header.</param>
    /// <param name="address">The page's URL, which relative URLs in it are resolved against.</param>
    public static PagePreview Read(ReadOnlySpan<byte> html, string? charset, Uri address)
    {
        var tags = PageTags.In(PageEncoding.Decode(html, charset));
        var data = new LinkedData(tags.LinkedData);
        var title = tags.Meta("og:title", "twitter:title") ?? data.Text("headline") ?? tags.Title;
        var description = tags.Meta("og:description", "twitter:description")
            ?? data.Text("description")
            ?? tags.Meta("description");
        var card = new Card(title, description, Resolve(address, ImageIn(tags, data)));

        var byline = PageByline.Read(tags, data);
        var isArticle = tags.Meta("og:type") == "article"
            || data.Text("headline") is not null
            || byline.PublishedAt is not null
            || (tags.Meta("og:title") is not null && tags.Meta("og:description") is not null);
        var refresh = Refresh().Match(tags.Refresh ?? "");
        return new PagePreview(
            card.Clean(),
            byline,
            isArticle,
            Resolve(address, tags.Canonical),
            refresh.Success ? Resolve(address, refresh.Groups["url"].Value) : null);
    }

    /// <summary>The image that a page offers for sharing is taken at its word. Any other must not be a logo.</summary>
    private static string? ImageIn(PageTags tags, LinkedData data)
    {
        var offered = tags.Meta(
            "og:image:secure_url", "og:image", "og:image:url", "twitter:image", "twitter:image:src");
        string?[] found =
        [
            .. data.Texts("image", "url"),
            data.Text("thumbnailUrl"),
            tags.Meta("image_src", "image", "thumbnail", "thumbnailUrl", "sailthru.image.full", "parsely-image-url"),
            tags.Picture,
        ];
        return offered ?? found.FirstOrDefault(url => url is not null && !Decorations.IsNamedLikeOne(url));
    }

    private static string? Resolve(Uri address, string? url) =>
        url is not null && Uri.TryCreate(address, url.Trim(), out var absolute)
            ? OutsideText.HttpUrl(absolute.AbsoluteUri)
            : null;

    [GeneratedRegex("""^\s*[0-9](\.[0-9]*)?\s*[;,]\s*(url\s*=\s*)?['"]?(?<url>[^'"]+)""", RegexOptions.IgnoreCase)]
    private static partial Regex Refresh();
}
