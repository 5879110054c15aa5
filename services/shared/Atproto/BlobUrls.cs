namespace Weir.Shared.Atproto;

/// <summary>Makes the addresses at which Bluesky serves the pictures of posts.</summary>
public static class BlobUrls
{
    public static string Thumbnail(Uri imageCdn, string author, string contentId) =>
        $"{imageCdn.AbsoluteUri.TrimEnd('/')}/img/feed_thumbnail/plain/{author}/{contentId}@jpeg";

    public static string Poster(Uri videoCdn, string author, string contentId) =>
        $"{videoCdn.AbsoluteUri.TrimEnd('/')}/watch/{Uri.EscapeDataString(author)}/{contentId}/thumbnail.jpg";
}
