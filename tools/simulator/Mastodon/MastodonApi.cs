using System.Text.Json.Nodes;
using Weir.Simulator.Web;

namespace Weir.Simulator.Mastodon;

internal static class MastodonApi
{
    public static void MapMastodon(this IEndpointRouteBuilder routes, MastodonServer server)
    {
        // GoToSocial's answer to a client that does not name itself.
        var api = routes.MapGroup("/api").AddEndpointFilter(async (call, next) =>
            call.HttpContext.Request.Headers.UserAgent.Count == 0 ? MastodonReply.Error("I'm a teapot", 418) : await next(call));
        api.MapGet("/v1/instance", (HttpRequest request) => new MastodonReply(Entities.InstanceV1(request.Host, Streaming(request))));
        api.MapGet("/v2/instance", (HttpRequest request) => new MastodonReply(Entities.InstanceV2(request.Host, Streaming(request))));
        api.MapGet("/v1/accounts/verify_credentials", (HttpRequest request) => VerifyCredentials(server.GrantOf(request)));
        api.MapGet("/v1/notifications", () => new MastodonReply(new JsonArray()));
        api.MapPost("/v2/media", UploadAsync);
        api.MapTimelines(server);
        api.MapStatuses(server);
        api.MapStreaming(server);
        routes.MapOAuth(server);
        routes.MapGet("/avatars/{name}", (string name) => Results.Text(Portrait.Draw(name), ImageCdn.Svg));

        string Streaming(HttpRequest request) => server.StreamingUrl?.AbsoluteUri.TrimEnd('/') ?? $"ws://{request.Host}";
    }

    /// <summary>Finds the token in any of its three places.</summary>
    public static Grant? GrantOf(this MastodonServer server, HttpRequest request) => server.Tokens.GetValueOrDefault(
        request.Headers.Authorization.FirstOrDefault()?.Split(' ')[^1]
        ?? request.Query["access_token"].FirstOrDefault()
        ?? request.Headers.SecWebSocketProtocol.ToString());

    /// <summary>Rails takes parameters as a form, as JSON or in the query.</summary>
    public static async Task<Func<string, string?>> ReadParametersAsync(this HttpRequest request)
    {
        var json = request.HasJsonContentType() ? await JsonNode.ParseAsync(request.Body) : null;
        var form = request.HasFormContentType ? await request.ReadFormAsync() : FormCollection.Empty;
        return name => json?[name]?.ToString() ?? form[name].FirstOrDefault() ?? request.Query[name].FirstOrDefault();
    }

    private static IResult VerifyCredentials(Grant? grant) => grant switch
    {
        null => MastodonReply.Unauthorized,
        _ when grant.Scopes.Split(' ').Intersect(["profile", "read", "read:accounts"]).Any() =>
            new MastodonReply(Entities.Account(grant.User)),
        _ => MastodonReply.Error("This action is outside the authorized scopes", StatusCodes.Status403Forbidden),
    };

    private static async Task<IResult> UploadAsync(HttpRequest request)
    {
        var (size, buffer) = (0L, new byte[64 * 1024]);
        for (int read; (read = await request.Body.ReadAsync(buffer)) > 0;)
        {
            size += read;
        }

        return new MastodonReply(new JsonObject { ["id"] = "1", ["type"] = "image", ["meta"] = new JsonObject { ["size"] = size } });
    }

    private static void MapStatuses(this RouteGroupBuilder api, MastodonServer server)
    {
        api.MapPost("/v1/statuses", async (HttpRequest request) =>
        {
            var parameter = await request.ReadParametersAsync();
            return server.GrantOf(request) is { User: var user }
                ? new MastodonReply(Entities.Status(user.Post(parameter("status") ?? "", parameter("visibility") ?? "public"), user))
                : MastodonReply.Unauthorized;
        });
        Map("GET", "", (_, status) => status);
        Map("POST", "/reblog", (user, status) => user.Boost(status.Reblog ?? status));

        // The reply is the boosted post, so it does not name the wrapper that went.
        Map("POST", "/unreblog", (user, status) =>
        {
            user.BoostOf(status)?.Delete();
            return status;
        });
        Map("DELETE", "", (user, status) =>
        {
            var own = status.Author == user ? status : null;
            own?.Delete();
            return own;
        });

        void Map(string method, string action, Func<MastodonUser, Status, Status?> act) =>
            api.MapMethods($"/v1/statuses/{{id}}{action}", [method], (string id, HttpRequest request) =>
                server.GrantOf(request) is not { User: var user } ? MastodonReply.Unauthorized
                : server.Statuses(status => status.Id == id) is [var found] && act(user, found) is { } result
                    ? new MastodonReply(Entities.Status(result, user))
                    : MastodonReply.NotFound);
    }
}
