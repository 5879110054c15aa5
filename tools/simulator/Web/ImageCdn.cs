using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Web;

/// <summary>
/// Stands in for Bluesky's image CDN. It serves avatars and the thumbnails of cards, always as
/// SVG.
/// </summary>
internal static class ImageCdn
{
    public const string Svg = "image/svg+xml";

    public static void MapImageCdn(this IEndpointRouteBuilder routes, BlueskyNetwork network) =>
        routes.MapGet("/img/{preset}/plain/{did}/{file}", (string file, HttpResponse response) =>
        {
            response.Headers.CacheControl = "max-age=86400";

            // The file's name is a content id and a format, as in "bafkrei...@jpeg".
            var image = network.DrawImage(cid: file.Split('@')[0]);
            return image is null ? Results.NotFound() : Results.Text(image, Svg);
        });
}
