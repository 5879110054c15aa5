using Weir.Shared.Text;

namespace Weir.QueryApi.Access.OAuth;

/// <summary>The server that vouches for the accounts of a PDS, and its endpoints.</summary>
internal sealed record AuthorizationServer(string Issuer, Uri Push, Uri Authorize, Uri Token, Uri? Revoke)
{
    /// <summary>Asks the PDS which server that is. No other server's word about its accounts is taken.</summary>
    public static async Task<AuthorizationServer> OfAsync(Uri pds, OAuthHttp http, CancellationToken cancellation)
    {
        var resource = await http.GetPublicAsync(new Uri(pds, "/.well-known/oauth-protected-resource"), cancellation);
        var named = http.SecureUrl(resource.Items("authorization_servers").FirstOrDefault().AsText());
        var metadata = await http.GetPublicAsync(
            new Uri(named, "/.well-known/oauth-authorization-server"), cancellation);

        var issuer = named.GetLeftPart(UriPartial.Authority);
        if (metadata.Text("issuer") != issuer)
        {
            throw new OAuthException($"{named.Authority} speaks in another server's name.");
        }

        return new AuthorizationServer(
            issuer,
            http.SecureUrl(metadata.Text("pushed_authorization_request_endpoint")),
            http.SecureUrl(metadata.Text("authorization_endpoint")),
            http.SecureUrl(metadata.Text("token_endpoint")),
            metadata.Text("revocation_endpoint") is { } revoke ? http.SecureUrl(revoke) : null);
    }
}
