using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Microsoft.AspNetCore.WebUtilities;

namespace Weir.Simulator.Mastodon;

/// <summary>
/// Serves the routes by which an app registers itself and signs a user in, either through a
/// browser or with a password.
/// </summary>
internal static class OAuth
{
    /// <summary>The redirect URI of an app that wants the code to be shown to the user.</summary>
    private const string OutOfBand = "urn:ietf:wg:oauth:2.0:oob";

    private const string LoginPage = """
        <!doctype html><title>Log in</title>
        <form method="post">
        <input name="username" value="demo"><input name="password" type="password"><button>Authorize</button>
        </form>
        """;

    public static void MapOAuth(this IEndpointRouteBuilder routes, MastodonServer server)
    {
        var codes = new ConcurrentDictionary<string, MastodonUser>();
        routes.MapPost("/api/v1/apps", RegisterApp);
        routes.MapGet("/oauth/authorize", () => Results.Text(LoginPage, "text/html"));
        routes.MapPost("/oauth/authorize", (HttpRequest request) => AuthorizeAsync(server, codes, request));
        routes.MapPost("/oauth/token", (HttpRequest request) => IssueTokenAsync(server, codes, request));
    }

    private static MastodonReply RegisterApp() =>
        new(new JsonObject { ["id"] = "1", ["name"] = "An app", ["client_id"] = "app", ["client_secret"] = "secret" });

    private static async Task<IResult> AuthorizeAsync(
        MastodonServer server, ConcurrentDictionary<string, MastodonUser> codes, HttpRequest request)
    {
        var parameters = await RequestParameters.ReadAsync(request);
        var user = CheckPassword(server, parameters);
        if (user is null)
        {
            // This shows the login page again.
            return Results.Redirect($"http://{request.Host}{request.Path}{request.QueryString}");
        }

        var code = Guid.NewGuid().ToString("N");
        codes[code] = user;
        var callback = parameters["redirect_uri"] ?? OutOfBand;
        if (callback == OutOfBand)
        {
            return Results.Text(code);
        }

        var answer = new Dictionary<string, string?> { ["code"] = code, ["state"] = parameters["state"] };
        return Results.Redirect(QueryHelpers.AddQueryString(callback, answer));
    }

    private static async Task<IResult> IssueTokenAsync(
        MastodonServer server, ConcurrentDictionary<string, MastodonUser> codes, HttpRequest request)
    {
        var parameters = await RequestParameters.ReadAsync(request);
        codes.TryRemove(parameters["code"] ?? "", out var user);
        user ??= CheckPassword(server, parameters);
        if (user is null)
        {
            return MastodonReply.Error("invalid_grant", StatusCodes.Status400BadRequest);
        }

        var scopes = parameters["scope"] ?? "read write follow push";
        return new MastodonReply(new JsonObject
        {
            ["access_token"] = user.NewToken(scopes),
            ["token_type"] = "Bearer",
            ["scope"] = scopes,
        });
    }

    private static MastodonUser? CheckPassword(MastodonServer server, RequestParameters parameters)
    {
        var user = server.FindUser(parameters["username"] ?? "");
        return user?.Name == parameters["password"] ? user : null;
    }
}
