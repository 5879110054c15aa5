using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Web;

internal static class ImageCdn
{
    public const string Svg = "image/svg+xml";

    public static void MapImageCdn(this IEndpointRouteBuilder routes, BlueskyNetwork network) =>
        routes.MapGet("/img/{preset}/plain/{did}/{file}", (string file, HttpResponse response) =>
        {
            response.Headers.CacheControl = "max-age=86400";
            return network.DrawImage(file.Split('@')[0]) is { } image ? Results.Text(image, Svg) : Results.NotFound();
        });
}
