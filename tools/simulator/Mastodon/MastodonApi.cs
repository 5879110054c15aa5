using System.Text.Json.Nodes;
using Weir.Simulator.Web;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// Maps the part of Mastodon's API that an app needs to sign in, read and post. The small
/// routes are here, and the others have files of their own.
/// </summary>
internal static class MastodonApi
{
    private static readonly string[] ProfileScopes = ["profile", "read", "read:accounts"];

    public static void MapMastodon(this IEndpointRouteBuilder routes, MastodonServer server)
    {
        var api = routes.MapGroup("/api").AddEndpointFilter(RequireUserAgentAsync);
        api.MapGet("/v1/instance", (HttpRequest request) =>
            Describe(server, request, MastodonJson.InstanceV1(request.Host, StreamingUrl(server, request))));
        api.MapGet("/v2/instance", (HttpRequest request) =>
            Describe(server, request, MastodonJson.InstanceV2(request.Host, StreamingUrl(server, request))));
        api.MapGet("/v1/accounts/verify_credentials", (HttpRequest request) =>
            VerifyCredentials(server.GrantOf(request)));
        api.MapGet("/v1/notifications", () => new MastodonReply(new JsonArray()));
        api.MapPost("/v2/media", UploadAsync);
        api.MapTimelines(server);
        api.MapStatuses(server);
        api.MapStreaming(server);
        routes.MapOAuth(server);
        routes.MapGet("/avatars/{name}", (string name) => Results.Text(Avatar.Draw(name), ImageCdn.Svg));
    }

    // GoToSocial, another server with this API, answers 418 to a client that does not name itself.
    private static async ValueTask<object?> RequireUserAgentAsync(
        EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        if (call.HttpContext.Request.Headers.UserAgent.Count == 0)
        {
            return MastodonReply.Error("I'm a teapot", StatusCodes.Status418ImATeapot);
        }

        return await next(call);
    }

    private static IResult Describe(MastodonServer server, HttpRequest request, JsonNode instance) =>
        server.IsLimitedFederation && server.GrantOf(request) is null
            ? MastodonReply.Unauthorized
            : new MastodonReply(instance);

    private static string StreamingUrl(MastodonServer server, HttpRequest request) =>
        server.StreamingUrl?.AbsoluteUri.TrimEnd('/') ?? $"ws://{request.Host}";

    private static IResult VerifyCredentials(AccessGrant? grant)
    {
        if (grant is null)
        {
            return MastodonReply.Unauthorized;
        }

        if (!grant.Scopes.Split(' ').Intersect(ProfileScopes).Any())
        {
            return MastodonReply.Error("This action is outside the authorized scopes", StatusCodes.Status403Forbidden);
        }

        return new MastodonReply(MastodonJson.Account(grant.User));
    }

    // The upload is not kept. Its size is reported, so that a test can see that all of it arrived.
    private static async Task<IResult> UploadAsync(HttpRequest request)
    {
        var buffer = new byte[64 * 1024];
        var size = 0L;
        int read;
        do
        {
            read = await request.Body.ReadAsync(buffer);
            size += read;
        }
        while (read > 0);

        var meta = new JsonObject { ["size"] = size };
        return new MastodonReply(new JsonObject { ["id"] = "1", ["type"] = "image", ["meta"] = meta });
    }
}
