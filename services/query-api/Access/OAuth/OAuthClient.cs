using System.Text.Json;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.Options;

namespace Weir.QueryApi.Access.OAuth;

/// <summary>
/// This Weir as an OAuth client. Behind HTTPS it is a confidential client with a metadata document. On a loopback
/// address it is atproto's localhost client, which needs none.
/// </summary>
internal sealed class OAuthClient(
    QueryDb db, OAuthHttp http, PublicUrls urls, SecretBox box, IOptions<SignInOptions> options, TimeProvider clock)
{
    public const string MetadataPath = "/oauth-client-metadata.json";
    public const string CallbackPath = "/signin/callback";

    private const string KeyName = "oauth client";

    /// <summary>False where the public URL is plain HTTP on another host, to which no server sends a browser.</summary>
    public bool IsAvailable => urls.IsSecure || new Uri(urls.Origin).IsLoopback;

    /// <summary>Where the browser comes back to. A localhost client must name the address, and not the name.</summary>
    public string CallbackOrigin => urls.IsSecure ? urls.Origin : urls.Origin.Replace("//localhost", "//127.0.0.1");

    public string RedirectUri => CallbackOrigin + CallbackPath;

    /// <summary>The service that the member's PDS passes calls on to.</summary>
    public string AppView => $"{options.Value.AppViewDid}#bsky_appview";

    /// <summary>
    /// Who the member is, and three calls that read their mutes and preferences. Nothing can be written.
    /// </summary>
    public string Scope =>
        "atproto rpc?lxm=app.bsky.actor.getPreferences&lxm=app.bsky.graph.getListMutes&lxm=app.bsky.graph.getMutes"
        + $"&aud={AppView.Replace("#", "%23")}";

    public string Id => urls.IsSecure
        ? urls.Origin + MetadataPath
        : QueryHelpers.AddQueryString(
            "http://localhost", new Dictionary<string, string?> { ["redirect_uri"] = RedirectUri, ["scope"] = Scope });

    /// <summary>Returns the metadata document, or null for a localhost client.</summary>
    public async Task<Dictionary<string, object>?> DescribeAsync(CancellationToken cancellation)
    {
        if (await KeyAsync(cancellation) is not { } key)
        {
            return null;
        }

        var jwk = new Dictionary<string, object>(key.PublicJwk()) { ["kid"] = key.Thumbprint(), ["alg"] = "ES256" };
        return new Dictionary<string, object>
        {
            ["client_id"] = Id,
            ["client_name"] = "Weir",
            ["client_uri"] = urls.Origin,
            ["application_type"] = "web",
            ["redirect_uris"] = new[] { RedirectUri },
            ["scope"] = Scope,
            ["grant_types"] = new[] { "authorization_code", "refresh_token" },
            ["response_types"] = new[] { "code" },
            ["dpop_bound_access_tokens"] = true,
            ["token_endpoint_auth_method"] = "private_key_jwt",
            ["token_endpoint_auth_signing_alg"] = "ES256",
            ["jwks"] = new { keys = new[] { jwk } },
        };
    }

    /// <summary>
    /// Posts a form to an endpoint of the grant's server, as this client and with the grant's DPoP key.
    /// </summary>
    public async Task<JsonElement> PostAsync(
        Uri endpoint, Dictionary<string, string> form, Grant grant, CancellationToken cancellation)
    {
        var clientKey = await KeyAsync(cancellation);
        return await http.PostAsync(endpoint, () => Authenticate(form, grant, clientKey), grant.Key, cancellation);
    }

    /// <summary>
    /// Returns the confidential client's key, which is made on first use, or null for a localhost one.
    /// </summary>
    private async Task<OAuthKey?> KeyAsync(CancellationToken cancellation)
    {
        while (urls.IsSecure)
        {
            var stored = await db.ClientKeys.AsNoTracking().FirstOrDefaultAsync(cancellation);
            if (box.Open<OAuthKey>(stored?.SealedKey, KeyName) is { } key)
            {
                return key;
            }

            // There is none, or the encryption key has changed. If replicas do this at once, one of them wins.
            await db.ExecuteAsync(
                $"""
                INSERT INTO client_keys (name, sealed_key) VALUES ({KeyName}, {box.Seal(OAuthKey.Generate(), KeyName)})
                ON CONFLICT (name) DO UPDATE SET sealed_key = excluded.sealed_key
                WHERE client_keys.sealed_key = {stored?.SealedKey ?? ""}
                """,
                cancellation);
        }

        return null;
    }

    /// <summary>Returns the form with the fields that say which client sends it.</summary>
    private Dictionary<string, string> Authenticate(Dictionary<string, string> form, Grant grant, OAuthKey? clientKey)
    {
        // A session keeps the id that it began with, even if the port has changed since.
        var clientId = grant.ClientId;
        var complete = new Dictionary<string, string>(form) { ["client_id"] = clientId };
        if (clientKey is not null)
        {
            var now = clock.GetUtcNow();
            var claims = new Dictionary<string, object>
            {
                ["iss"] = clientId,
                ["sub"] = clientId,
                ["aud"] = grant.Server.Issuer,
                ["iat"] = now.ToUnixTimeSeconds(),
                ["exp"] = now.AddMinutes(1).ToUnixTimeSeconds(),
            };
            complete["client_assertion_type"] = "urn:ietf:params:oauth:client-assertion-type:jwt-bearer";
            complete["client_assertion"] = clientKey.Sign("JWT", claims, embedsKey: false);
        }

        return complete;
    }
}
