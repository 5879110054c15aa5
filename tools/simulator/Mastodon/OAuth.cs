using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.WebUtilities;

namespace Weir.Simulator.Mastodon;

/// <summary>App registration, and login by browser or by password.</summary>
internal static class OAuth
{
    private const string OutOfBand = "urn:ietf:wg:oauth:2.0:oob";
    private const string LoginPage = """
        <!doctype html><title>Log in</title>
        <form method="post"><input name="username" value="demo"><input name="password" type="password"><button>Authorize</button></form>
        """;

    public static void MapOAuth(this IEndpointRouteBuilder routes, MastodonServer server)
    {
        var codes = new ConcurrentDictionary<string, MastodonUser>();
        routes.MapPost("/api/v1/apps", () =>
            new MastodonReply(new JsonObject { ["id"] = "1", ["name"] = "An app", ["client_id"] = "app", ["client_secret"] = "secret" }));
        routes.MapGet("/oauth/authorize", () => Results.Text(LoginPage, "text/html"));
        routes.MapPost("/oauth/authorize", async (HttpRequest request) =>
        {
            var (parameter, code) = (await request.ReadParametersAsync(), Guid.NewGuid().ToString("N"));
            if (LogIn(parameter) is not { } user)
            {
                return Results.Redirect($"http://{request.Host}{request.Path}{request.QueryString}");
            }

            codes[code] = user;
            var callback = parameter("redirect_uri") ?? OutOfBand;
            var answer = new Dictionary<string, string?> { ["code"] = code, ["state"] = parameter("state") };
            return callback == OutOfBand ? Results.Text(code) : Results.Redirect(QueryHelpers.AddQueryString(callback, answer));
        });
        routes.MapPost("/oauth/token", async (HttpRequest request) =>
        {
            var parameter = await request.ReadParametersAsync();
            var scopes = parameter("scope") ?? "read write follow push";
            return (codes.TryRemove(parameter("code") ?? "", out var user) ? user : LogIn(parameter)) is { } owner
                ? new MastodonReply(Token(owner.NewToken(scopes), scopes))
                : MastodonReply.Error("invalid_grant", StatusCodes.Status400BadRequest);
        });

        MastodonUser? LogIn(Func<string, string?> parameter) =>
            server.FindUser(parameter("username") ?? "") is { } user && user.Name == parameter("password") ? user : null;
    }

    private static JsonObject Token(string token, string scopes) =>
        new() { ["access_token"] = token, ["token_type"] = "Bearer", ["scope"] = scopes };
}
