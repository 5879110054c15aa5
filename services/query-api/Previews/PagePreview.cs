using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Weir.Shared.Text;

namespace Weir.QueryApi.Previews;

/// <summary>What a page says of itself: Open Graph, then Twitter tags, then JSON-LD, then its title.</summary>
internal sealed partial record PagePreview(string? Title, string? Description, string? ImageUrl, string? CanonicalUrl)
{
    static PagePreview() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <param name="charset">From the <c>Content-Type</c> header.</param>
    public static PagePreview Read(ReadOnlySpan<byte> html, string? charset, Uri address)
    {
        var tags = PageTags.In(Decode(html, charset));
        var article = tags.LinkedData.SelectMany(Things).FirstOrDefault(thing => thing.Text("headline") is not null);
        var image = article.Member("image") is { ValueKind: JsonValueKind.Array } images
            ? images.EnumerateArray().FirstOrDefault()
            : article.Member("image");
        return new(
            tags.Meta("og:title", "twitter:title") ?? article.Text("headline") ?? tags.Title,
            tags.Meta("og:description", "twitter:description") ?? article.Text("description") ?? tags.Meta("description"),
            Absolute(tags.Meta("og:image:secure_url", "og:image", "og:image:url", "twitter:image", "twitter:image:src")
                ?? image.AsText() ?? image.Text("url")),
            Absolute(tags.Canonical));

        string? Absolute(string? url) =>
            url is not null && Uri.TryCreate(address, url.Trim(), out var absolute) ? OutsideText.HttpUrl(absolute.AbsoluteUri) : null;
    }

    /// <summary>
    /// A byte-order mark, then the header, then the page's own word, as browsers do. With none, UTF-8 if the bytes allow it.
    /// </summary>
    private static string Decode(ReadOnlySpan<byte> html, string? charset)
    {
        foreach (var marked in new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode })
        {
            if (html.StartsWith(marked.Preamble))
            {
                return marked.GetString(html[marked.Preamble.Length..]);
            }
        }

        // The last bytes are left out of the test, since the size limit may have cut a character in two.
        var isUtf8 = System.Text.Unicode.Utf8.IsValid(html[..Math.Max(0, html.LastIndexOfAnyInRange((byte)0, (byte)127))]);
        var encoding = Named(charset) ?? Named(DeclaredCharset().Match(Encoding.Latin1.GetString(html)).Groups[1].Value)
            ?? (isUtf8 ? Encoding.UTF8 : Encoding.GetEncoding(1252));
        return encoding.GetString(html);

        static Encoding? Named(string? name) => name?.Trim('"', '\'', ' ') is { Length: > 0 } label
            && AngleSharp.Text.TextEncoding.IsSupported(label)
            ? AngleSharp.Text.TextEncoding.Resolve(label)
            : null;
    }

    private static IEnumerable<JsonElement> Things(string json)
    {
        try
        {
            var root = JsonElement.Parse(
                json, new JsonDocumentOptions { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            return root.ValueKind == JsonValueKind.Array ? root.EnumerateArray() : [root, .. root.Items("@graph")];
        }
        catch (JsonException)
        {
            return [];
        }
    }

    [GeneratedRegex("""<meta\s[^>]*charset\s*=\s*["']?([a-z0-9_:.-]+)""", RegexOptions.IgnoreCase | RegexOptions.NonBacktracking)]
    private static partial Regex DeclaredCharset();
}
