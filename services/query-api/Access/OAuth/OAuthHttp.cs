using System.Buffers.Text;
using System.Net;
using System.Net.Http.Headers;
using System.Text.Json;
using Weir.Shared.Outbound;
using Weir.Shared.Text;

namespace Weir.QueryApi.Access.OAuth;

/// <summary>
/// Makes the requests of OAuth, with their DPoP proofs. Every address in them is a stranger's choice, and so goes
/// through the address guard.
/// </summary>
internal sealed class OAuthHttp(IHttpClientFactory clients, AddressGuard guard, TimeProvider clock)
{
    private const string NonceHeader = "DPoP-Nonce";
    private const int MaxErrorLength = 200;

    /// <summary>A refresh makes two requests inside a transaction, which PostgreSQL ends after 30 s.</summary>
    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    /// <summary>The last nonce of each server. An instance serves one request or job, and so one session.</summary>
    private readonly Dictionary<string, string> _nonces = [];

    /// <summary>Reads an address that a server has named. Only an offline Weir takes plain HTTP.</summary>
    public Uri SecureUrl(string? text) =>
        Uri.TryCreate(text, UriKind.Absolute, out var url)
        && (url.Scheme == Uri.UriSchemeHttps || (url.Scheme == Uri.UriSchemeHttp && guard.IsOffline))
            ? url
            : throw new OAuthException($"The account's server names {OutsideText.Quote(text)}, which is not HTTPS.");

    public async Task<JsonElement> GetPublicAsync(Uri url, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        return (await SendAsync(request, cancellation)).BodyOrThrow();
    }

    /// <param name="buildForm">Is called for each attempt, because a client assertion works only once.</param>
    public Task<JsonElement> PostAsync(
        Uri url, Func<Dictionary<string, string>> buildForm, OAuthKey key, CancellationToken cancellation) =>
        SendWithProofAsync(
            () => new HttpRequestMessage(HttpMethod.Post, url) { Content = new FormUrlEncodedContent(buildForm()) },
            key,
            cancellation);

    /// <param name="service">The service to which the PDS passes the call on.</param>
    public Task<JsonElement> GetAsync(
        Uri url, string accessToken, string service, OAuthKey key, CancellationToken cancellation) =>
        SendWithProofAsync(
            () => new HttpRequestMessage(HttpMethod.Get, url)
            {
                Headers =
                {
                    { "Authorization", new AuthenticationHeaderValue("DPoP", accessToken).ToString() },
                    { "atproto-proxy", service },
                },
            },
            key,
            cancellation);

    private async Task<JsonElement> SendWithProofAsync(
        Func<HttpRequestMessage> buildRequest, OAuthKey key, CancellationToken cancellation)
    {
        for (var attempt = 1; ; attempt++)
        {
            using var request = buildRequest();
            request.Headers.Add("DPoP", ProofFor(request, key));
            var reply = await SendAsync(request, cancellation);
            if (reply.Nonce is { } nonce)
            {
                _nonces[reply.Host] = nonce;
            }

            if (!reply.AsksForNonce || attempt == 2)
            {
                return reply.BodyOrThrow();
            }
        }
    }

    private string ProofFor(HttpRequestMessage request, OAuthKey key)
    {
        var url = request.RequestUri!;
        var claims = new Dictionary<string, object>
        {
            ["htm"] = request.Method.Method,
            ["htu"] = url.GetLeftPart(UriPartial.Path),
            ["iat"] = clock.GetUtcNow().ToUnixTimeSeconds(),
        };
        if (_nonces.TryGetValue(url.Authority, out var nonce))
        {
            claims["nonce"] = nonce;
        }

        if (request.Headers.Authorization?.Parameter is { } accessToken)
        {
            claims["ath"] = Base64Url.EncodeToString(Secrets.HashOf(accessToken));
        }

        return key.Sign("dpop+jwt", claims, embedsKey: true);
    }

    private async Task<Reply> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        var host = SecureUrl(request.RequestUri!.AbsoluteUri).Authority;
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(Timeout);
        try
        {
            using var response = await clients.CreateClient(ChosenBy.Stranger).SendAsync(request, limit.Token);
            var body = ParseOrNothing(await response.Content.ReadAsByteArrayAsync(limit.Token));
            var asksForNonce = body.Text("error") == "use_dpop_nonce"
                || response.Headers.WwwAuthenticate.ToString().Contains("use_dpop_nonce", StringComparison.Ordinal);
            var nonce = response.Headers.TryGetValues(NonceHeader, out var values) ? values.First() : null;
            return new Reply(host, response.StatusCode, body, nonce, asksForNonce);
        }
        catch (Exception error) when (
            error is HttpRequestException or InvalidDataException or OperationCanceledException
            && !cancellation.IsCancellationRequested)
        {
            var cause = limit.IsCancellationRequested ? "It took too long." : error.GetBaseException().Message;
            throw new OAuthException($"{host} did not answer: {cause}");
        }
    }

    private static JsonElement ParseOrNothing(byte[] body)
    {
        try
        {
            return JsonElement.Parse(body);
        }
        catch (JsonException)
        {
            return default;
        }
    }

    private sealed record Reply(string Host, HttpStatusCode Status, JsonElement Body, string? Nonce, bool AsksForNonce)
    {
        public JsonElement BodyOrThrow()
        {
            if (Status is HttpStatusCode.OK or HttpStatusCode.Created)
            {
                return Body;
            }

            var error = Body.Text("error", MaxErrorLength);
            var reason = Body.Text("error_description", MaxErrorLength)
                ?? Body.Text("message", MaxErrorLength)
                ?? error;
            throw new OAuthException(
                $"{Host} answered {(int)Status}: {reason ?? "no reason"}",
                isFinal: error is "invalid_grant" or "invalid_client");
        }
    }
}
