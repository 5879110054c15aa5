using System.Net;
using System.Net.Http.Headers;
using System.Net.Http.Json;
using System.Text.Json;
using Weir.Shared.Outbound;
using Weir.Shared.Text;

namespace Weir.Cli.CustomFeed;

/// <summary>
/// Signs in to an account's personal data server (PDS) and writes records there. The tokens are
/// kept in memory only.
/// </summary>
internal sealed class PdsSession(Uri pds, bool offline) : IDisposable
{
    private readonly HttpClient _http = CreateClient(offline);

    private JsonElement _session;

    /// <returns>The account's DID.</returns>
    public async Task<string> SignInAsync(string identifier, string password, CancellationToken cancellation)
    {
        if (pds.Scheme != Uri.UriSchemeHttps && !pds.IsLoopback)
        {
            throw new CommandException("--pds must be an https:// URL, since the password is sent to it.");
        }

        var credentials = new { identifier, password };
        _session = await PostAsync("com.atproto.server.createSession", token: null, credentials, cancellation);
        return _session.Text("did") ?? throw new CommandException($"{pds.Authority} is not a PDS.");
    }

    /// <returns>The record's AT-URI.</returns>
    public async Task<string> PutRecordAsync(
        string collection, string rkey, object fields, CancellationToken cancellation)
    {
        var record = JsonSerializer.SerializeToNode(fields)!.AsObject();
        record.Insert(0, "$type", collection);
        var body = new { repo = _session.Text("did"), collection, rkey, record };
        var reply = await PostAsync("com.atproto.repo.putRecord", _session.Text("accessJwt"), body, cancellation);
        return reply.Text("uri") ?? "";
    }

    /// <summary>
    /// Ends the session. A failure is ignored, because the session expires by itself and nobody
    /// else holds its tokens.
    /// </summary>
    public async Task SignOutAsync()
    {
        var token = _session.Text("refreshJwt");
        Task signOut = PostAsync("com.atproto.server.deleteSession", token, body: null, CancellationToken.None);
        await signOut.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _http.Dispose();

    private static HttpClient CreateClient(bool offline)
    {
        var guard = new AddressGuard(offline, Dns.GetHostAddressesAsync);
        return new HttpClient(guard.CreateHandler(ChosenBy.Operator)) { Timeout = TimeSpan.FromSeconds(30) };
    }

    private async Task<JsonElement> PostAsync(
        string method, string? token, object? body, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(pds, $"/xrpc/{method}"));
        request.Content = body is null ? null : JsonContent.Create(body);
        request.Headers.Authorization = token is null ? null : new AuthenticationHeaderValue("Bearer", token);
        try
        {
            using var response = await _http.SendAsync(request, cancellation);
            var reply = await response.Content.ReadFromJsonAsync<JsonElement>(cancellation);
            if (!response.IsSuccessStatusCode)
            {
                var reason = reply.Text("message") ?? reply.Text("error") ?? response.StatusCode.ToString();
                throw new CommandException($"{pds.Authority} refused: {reason}");
            }

            return reply;
        }
        catch (Exception error) when (error is HttpRequestException or JsonException or TaskCanceledException
            && !cancellation.IsCancellationRequested)
        {
            throw new CommandException($"{pds.Authority} gave no usable answer: {error.GetBaseException().Message}");
        }
    }
}
