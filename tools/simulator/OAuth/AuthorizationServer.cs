using System.Text.Json.Nodes;
using Microsoft.AspNetCore.WebUtilities;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Xrpc;

namespace Weir.Simulator.OAuth;

/// <summary>
/// Stands in for Bluesky's OAuth server, under a host name of its own. It insists on what the real one does: a pushed
/// request, PKCE, DPoP with a nonce, a confidential client's assertion, and refresh tokens that work once.
/// </summary>
public sealed class AuthorizationServer(BlueskyNetwork network)
{
    private const string Host = "bsky.localhost";

    private readonly Lock _gate = new();
    private readonly List<Session> _sessions = [];
    private readonly HashSet<string> _seenIds = [];
    private readonly string _nonce = NewSecret();

    /// <summary>What the server says that an access token lasts.</summary>
    public TimeSpan TokenLifetime { get; set; } = TimeSpan.FromMinutes(30);

    /// <summary>Gives a confidential client's metadata, whose HTTPS address cannot be fetched on loopback.</summary>
    public Func<string, JsonNode?> ClientMetadata { get; set; } = _ => null;

    /// <summary>Makes the server lie about whom it has signed in.</summary>
    public Func<Account, string> SubjectOf { get; set; } = account => account.Did;

    /// <summary>Returns the tokens of the account's live sessions, and how often those were refreshed.</summary>
    public (string[] Tokens, int Refreshes) StateOf(Account account)
    {
        lock (_gate)
        {
            var live = _sessions.FindAll(session => session.Account == account && session.RefreshToken is not null);
            return (
                [.. live.SelectMany(session => new[] { session.AccessToken!, session.RefreshToken! })],
                live.Sum(session => session.SpentRefreshTokens.Count));
        }
    }

    public void EndSessionsOf(Account account)
    {
        lock (_gate)
        {
            _sessions.RemoveAll(session => session.Account == account);
        }
    }

    internal void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(
            "/.well-known/oauth-protected-resource",
            (HttpRequest request) => XrpcReply.Ok(
                new JsonObject { ["authorization_servers"] = new JsonArray(Issuer(request)) }));

        var server = routes.MapGroup("").RequireHost(Host);
        server.MapGet("/.well-known/oauth-authorization-server", Describe);
        server.MapGet("/oauth/authorize", (HttpRequest request) => Authorize(request, answer: null));
        server.MapPost(
            "/oauth/authorize",
            async (HttpRequest request) => Authorize(request, (await request.ReadFormAsync())["answer"]));
        server.MapPost("/oauth/par", (HttpRequest request) => FromClientAsync(request, Push));
        server.MapPost("/oauth/token", (HttpRequest request) => FromClientAsync(request, IssueTokens));
        server.MapPost("/oauth/revoke", (HttpRequest request) => FromClientAsync(request, Revoke));
    }

    /// <summary>
    /// Answers a call to the PDS, if it comes with a token, its proof, and a scope that names the method.
    /// </summary>
    internal IResult WithSession(HttpRequest request, string method, Func<Account, IResult> reply)
    {
        lock (_gate)
        {
            var token = request.Headers.Authorization.ToString().Split(' ') is ["DPoP", var sent] ? sent : "";
            var (key, error) = CheckProof(request, token);
            var session = _sessions.Find(known => known.AccessToken == token && known.Key == key);
            if (session is null)
            {
                request.HttpContext.Response.Headers.WWWAuthenticate = $"DPoP error=\"{error ?? "invalid_token"}\"";
                return XrpcReply.Error("InvalidToken", "The token is not valid", StatusCodes.Status401Unauthorized);
            }

            return session.Request["scope"].Contains($"lxm={method}&", StringComparison.Ordinal)
                ? reply(session.Account)
                : XrpcReply.Error("ScopeMissingError", "The scope lacks this method", StatusCodes.Status403Forbidden);
        }
    }

    private static string NewSecret() => Guid.NewGuid().ToString("N");

    private static string Issuer(HttpRequest request) => $"http://{Host}:{request.Host.Port}";

    private static IResult Refuse(string error) => XrpcReply.Error(error, "The request was refused");

    private static IResult Describe(HttpRequest request) => XrpcReply.Ok(new JsonObject
    {
        ["issuer"] = Issuer(request),
        ["pushed_authorization_request_endpoint"] = $"{Issuer(request)}/oauth/par",
        ["authorization_endpoint"] = $"{Issuer(request)}/oauth/authorize",
        ["token_endpoint"] = $"{Issuer(request)}/oauth/token",
        ["revocation_endpoint"] = $"{Issuer(request)}/oauth/revoke",
    });

    private async Task<IResult> FromClientAsync(
        HttpRequest request, Func<Dictionary<string, string>, string, IResult> reply)
    {
        var form = (await request.ReadFormAsync()).ToDictionary(field => field.Key, field => field.Value.ToString());
        var metadata = ClientMetadata(form.GetValueOrDefault("client_id", ""));
        lock (_gate)
        {
            var (key, error) = CheckProof(request, accessToken: null);
            if (key is null)
            {
                return Refuse(error!);
            }

            return IsClient(form, metadata, Issuer(request)) ? reply(form, key) : Refuse("invalid_client");
        }
    }

    /// <summary>Returns the key that has signed the request's DPoP proof, or else what is wrong.</summary>
    private (string? Key, string? Error) CheckProof(HttpRequest request, string? accessToken)
    {
        request.HttpContext.Response.Headers["DPoP-Nonce"] = _nonce;
        if (Jwt.Parse(request.Headers["DPoP"]) is not { } proof
            || (string?)proof.Header["typ"] != "dpop+jwt"
            || !proof.IsSignedBy(proof.Header["jwk"])
            || proof.Claim("htm") != request.Method
            || proof.Claim("htu") != $"http://{request.Host}{request.Path}"
            || proof.Claim("ath") != (accessToken is null ? null : Jwt.Hash(accessToken))
            || !_seenIds.Add(proof.Claim("jti") ?? ""))
        {
            return (null, "invalid_dpop_proof");
        }

        return proof.Claim("nonce") == _nonce ? (proof.Header["jwk"]!.ToJsonString(), null) : (null, "use_dpop_nonce");
    }

    private bool IsClient(Dictionary<string, string> form, JsonNode? metadata, string issuer)
    {
        var id = form.GetValueOrDefault("client_id", "");
        if (id.StartsWith("http://localhost?", StringComparison.Ordinal))
        {
            return form.GetValueOrDefault("redirect_uri")?.StartsWith("http://127.0.0.1", StringComparison.Ordinal)
                ?? true;
        }

        return Jwt.Parse(form.GetValueOrDefault("client_assertion")) is { } assertion
            && (string?)metadata?["client_id"] == id
            && assertion.IsSignedBy(metadata["jwks"]?["keys"]?[0])
            && (assertion.Claim("iss"), assertion.Claim("sub"), assertion.Claim("aud")) == (id, id, issuer)
            && _seenIds.Add(assertion.Claim("jti") ?? "");
    }

    private IResult Push(Dictionary<string, string> form, string key)
    {
        string[] required = ["redirect_uri", "scope", "state", "code_challenge"];
        if (network.FindActive(form.GetValueOrDefault("login_hint", "")) is not { } account
            || form.GetValueOrDefault("code_challenge_method") != "S256"
            || !required.All(form.ContainsKey))
        {
            return Refuse("invalid_request");
        }

        var session = new Session(account, form, key)
        {
            RequestUri = $"urn:ietf:params:oauth:request_uri:{NewSecret()}",
        };
        _sessions.Add(session);
        return Results.Json(
            new { request_uri = session.RequestUri, expires_in = 300 }, statusCode: StatusCodes.Status201Created);
    }

    private IResult Authorize(HttpRequest request, string? answer)
    {
        lock (_gate)
        {
            if (_sessions.Find(known => known.RequestUri == request.Parameter("request_uri")) is not { } session)
            {
                return Refuse("invalid_request");
            }

            if (answer is null)
            {
                return ConsentPage.For(session);
            }

            session.RequestUri = null;
            session.Code = answer == "allow" ? NewSecret() : null;
            var outcome = new Dictionary<string, string?>
            {
                ["state"] = session.Request["state"],
                ["iss"] = Issuer(request),
                ["code"] = session.Code,
                ["error"] = session.Code is null ? "access_denied" : null,
            };
            return Results.Redirect(QueryHelpers.AddQueryString(session.Request["redirect_uri"], outcome));
        }
    }

    private IResult IssueTokens(Dictionary<string, string> form, string key)
    {
        var refreshToken = form.GetValueOrDefault("refresh_token", "");
        var challenge = Jwt.Hash(form.GetValueOrDefault("code_verifier", ""));
        _sessions.RemoveAll(known => known.SpentRefreshTokens.Contains(refreshToken));
        var session = _sessions.Find(known => form.GetValueOrDefault("grant_type") == "refresh_token"
            ? known.RefreshToken == refreshToken
            : known.Code == form.GetValueOrDefault("code", "") && known.Request["code_challenge"] == challenge);
        if (session is null || session.Key != key || session.Request["client_id"] != form["client_id"])
        {
            return Refuse("invalid_grant");
        }

        if (session.RefreshToken is { } spent)
        {
            session.SpentRefreshTokens.Add(spent);
        }

        session.Code = null;
        session.AccessToken = NewSecret();
        session.RefreshToken = NewSecret();
        return XrpcReply.Ok(new JsonObject
        {
            ["access_token"] = session.AccessToken,
            ["refresh_token"] = session.RefreshToken,
            ["token_type"] = "DPoP",
            ["expires_in"] = (int)TokenLifetime.TotalSeconds,
            ["scope"] = session.Request["scope"],
            ["sub"] = SubjectOf(session.Account),
        });
    }

    private IResult Revoke(Dictionary<string, string> form, string key)
    {
        _sessions.RemoveAll(known => known.Key == key && known.RefreshToken == form.GetValueOrDefault("token"));
        return XrpcReply.Ok([]);
    }
}
