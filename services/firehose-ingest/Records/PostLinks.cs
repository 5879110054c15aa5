using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Records;

/// <summary>Finds the links in a post record, in all the places where apps put them.</summary>
internal static class PostLinks
{
    /// <summary>
    /// This bounds the size of an event. It allows four of the longest URLs, or hundreds of
    /// usual ones.
    /// </summary>
    private const int MaxTotalUrlLength = 4 * LinkIdentity.MaxUrlLength;

    /// <summary>
    /// Returns each of the post's links once, starting with the one that has a card.
    /// </summary>
    public static IReadOnlyList<PostLink> Read(JsonElement post, string author, Uri imageCdn)
    {
        var candidates = ReadTextUrls(post)
            .Select(url => CreateLink(url, Card.Empty))
            .Prepend(ReadEmbeddedLink(post.Member("embed"), author, imageCdn))
            .OfType<PostLink>()
            .DistinctBy(link => link.Url)
            .Where(link => !BridgedPosts.IsAddedLink(post, link));

        var links = new List<PostLink>();
        var totalLength = 0;
        foreach (var link in candidates)
        {
            totalLength += link.Url.Length;
            if (totalLength > MaxTotalUrlLength)
            {
                break;
            }

            links.Add(link);
        }

        return links;
    }

    /// <summary>
    /// Returns null unless the URL could be a web page's. This is only a rough check, because
    /// query-api parses each URL fully when it indexes the link.
    /// </summary>
    public static PostLink? CreateLink(string? url, Card card)
    {
        url = url?.Trim();
        if (url is null
            || url.Length > LinkIdentity.MaxUrlLength
            || !url.StartsWith("http", StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        return card.Unescape().Clean().ToPostLink(url);
    }

    private static IEnumerable<string> ReadTextUrls(JsonElement post)
    {
        // A link that a bridge added stays in the list as null, because it shows that the app marks its links.
        var text = post.Text("text") ?? "";
        var facetUrls =
            from facet in post.Items("facets")
            from feature in facet.Items("features")
            where feature.Text("$type") == "app.bsky.richtext.facet#link"
            select BridgedPosts.IsAddedFacet(facet, text) ? null : feature.Text("uri");

        // Posts marked their links with entities before there were facets.
        var entityUrls = post.Items("entities")
            .Where(entity => entity.Text("type") == "link")
            .Select(entity => entity.Text("value"));
        var markedUrls = facetUrls.Concat(entityUrls).ToList();

        // An app that marks its links usually shortens them in the text, so searching the
        // text as well would add a broken copy of each.
        return markedUrls.Count > 0 ? markedUrls.OfType<string>() : TextLinks.Find(text);
    }

    private static PostLink? ReadEmbeddedLink(JsonElement embed, string author, Uri imageCdn)
    {
        if (embed.Text("$type") == "app.bsky.embed.recordWithMedia")
        {
            embed = embed.Member("media");
        }

        var external = embed.Member("external");
        var imageUrl = ThumbnailUrl(external.Member("thumb"), author, imageCdn);
        var card = new Card(external.Text("title"), external.Text("description"), imageUrl);
        return CreateLink(external.Text("uri"), card);
    }

    private static string? ThumbnailUrl(JsonElement blob, string author, Uri imageCdn) =>
        Blobs.ContentIdOf(blob) is { } contentId ? BlobUrls.Thumbnail(imageCdn, author, contentId) : null;
}
