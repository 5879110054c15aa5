using System.Buffers.Text;
using Microsoft.AspNetCore.WebUtilities;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.QueryApi.Access.OAuth;

/// <summary>Signs an account in with atproto's OAuth: a pushed request with PKCE, and tokens bound by DPoP.</summary>
internal sealed class SignInFlow(
    OAuthClient client,
    OAuthHttp http,
    XrpcClient bluesky,
    DidResolver dids,
    Tickets tickets,
    SecretBox box,
    TimeProvider clock)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(30);

    private const string Purpose = "sign-in";

    /// <summary>Returns the state that the browser must come back with, and the address to send it to.</summary>
    /// <param name="actor">A handle or a DID.</param>
    public async Task<(string State, string Url)> BeginAsync(
        string actor, string? invitation, CancellationToken cancellation)
    {
        var (did, pds) = await ResolveAsync(actor, cancellation);
        var server = await AuthorizationServer.OfAsync(pds, http, cancellation);
        var grant = new Grant(did, pds, server, client.Id, OAuthKey.Generate());
        var pending = new Pending(grant, Verifier: Secrets.New(), invitation);
        var state = await tickets.IssueAsync(
            TicketPurpose.SignIn, member: null, Lifetime, cancellation, box.Seal(pending, Purpose));

        var form = new Dictionary<string, string>
        {
            ["response_type"] = "code",
            ["redirect_uri"] = client.RedirectUri,
            ["scope"] = client.Scope,
            ["state"] = state,
            ["code_challenge"] = Base64Url.EncodeToString(Secrets.HashOf(pending.Verifier)),
            ["code_challenge_method"] = "S256",
            ["login_hint"] = actor,
        };
        var pushed = await client.PostAsync(server.Push, form, grant, cancellation);
        var query = new Dictionary<string, string?>
        {
            ["client_id"] = grant.ClientId,
            ["request_uri"] = pushed.Text("request_uri") ?? throw new OAuthException("The server took no request."),
        };
        return (state, QueryHelpers.AddQueryString(server.Authorize.AbsoluteUri, query));
    }

    /// <summary>Trades the code for tokens, and returns them with the invitation that the sign-in began with.</summary>
    public async Task<(Grant Grant, string? Invitation)> CompleteAsync(
        string state, string issuer, string code, CancellationToken cancellation)
    {
        var ticket = await tickets.UseAsync(state, TicketPurpose.SignIn, cancellation);
        var (grant, verifier, invitation) = box.Open<Pending>(ticket?.Payload, Purpose)
            ?? throw new OAuthException("This sign-in is too old, or has been used.");
        if (issuer != grant.Server.Issuer)
        {
            throw new OAuthException("The answer came from another server than your account's.");
        }

        var form = new Dictionary<string, string>
        {
            ["grant_type"] = "authorization_code",
            ["code"] = code,
            ["code_verifier"] = verifier,
            ["redirect_uri"] = client.RedirectUri,
        };
        var tokens = await client.PostAsync(grant.Server.Token, form, grant, cancellation);
        return (grant.WithTokens(tokens, clock.GetUtcNow()), invitation);
    }

    private async Task<(string Did, Uri Pds)> ResolveAsync(string actor, CancellationToken cancellation)
    {
        try
        {
            var did = Syntax.IsDid(actor) ? actor : await bluesky.ResolveHandleAsync(actor, cancellation);
            var document = await dids.ResolveAsync(did, cancellation);
            if (did != actor && document.Handle != actor)
            {
                throw new OAuthException($"The account behind {actor} no longer has that handle.");
            }

            return (did, document.Pds ?? throw new OAuthException($"{actor} has no server to sign in at."));
        }
        catch (XrpcException error)
        {
            throw new OAuthException(error.IsRefusal
                ? $"Bluesky has no account named {actor}."
                : $"{actor} could not be looked up. {error.Message}");
        }
    }

    private sealed record Pending(Grant Grant, string Verifier, string? Invitation);
}
