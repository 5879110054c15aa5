using System.IO.Compression;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// Sends JSON as a real Mastodon server does: with a weak ETag, and gzipped for a client that
/// accepts that.
/// </summary>
internal sealed class MastodonReply(JsonNode body, int status = StatusCodes.Status200OK) : IResult
{
    public static IResult Unauthorized { get; } =
        Error("The access token is invalid", StatusCodes.Status401Unauthorized);

    public static IResult NotFound { get; } = Error("Record not found", StatusCodes.Status404NotFound);

    public static IResult Error(string message, int status) =>
        new MastodonReply(new JsonObject { ["error"] = message }, status);

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        var request = httpContext.Request;
        var response = httpContext.Response;
        var bytes = Atproto.ToUtf8(body);
        response.Headers.ETag = $"W/\"{Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 16)}\"";
        response.Headers.CacheControl = "private, no-store";
        response.Headers.AccessControlAllowOrigin = "*";
        response.Headers.AccessControlExposeHeaders =
            "Link, X-RateLimit-Reset, X-RateLimit-Limit, X-RateLimit-Remaining";
        if (request.Headers.IfNoneMatch == response.Headers.ETag)
        {
            response.StatusCode = StatusCodes.Status304NotModified;
            return;
        }

        response.StatusCode = status;
        response.ContentType = "application/json; charset=utf-8";
        if (!request.Headers.AcceptEncoding.ToString().Contains("gzip"))
        {
            response.ContentLength = bytes.Length;
            await response.Body.WriteAsync(bytes);
            return;
        }

        response.Headers.ContentEncoding = "gzip";
        await using var gzip = new GZipStream(response.Body, CompressionLevel.Fastest, leaveOpen: true);
        await gzip.WriteAsync(bytes);
    }
}
