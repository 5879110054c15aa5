using System.Net;
using System.Net.Http.Json;
using System.Text.Json;
using Weir.Shared.Outbound;
using Weir.Shared.Text;

namespace Weir.Cli.CustomFeed;

/// <summary>A sign-in at a PDS, for as long as the command runs.</summary>
internal sealed class PdsSession(Uri pds, bool offline) : IDisposable
{
    private readonly HttpClient _http = new(new AddressGuard(offline, Dns.GetHostAddressesAsync).CreateHandler(ChosenBy.Operator))
    {
        Timeout = TimeSpan.FromSeconds(30),
    };

    private JsonElement _session;

    /// <returns>The account's DID.</returns>
    public async Task<string> SignInAsync(string identifier, string password, CancellationToken cancellation)
    {
        if (pds.Scheme != Uri.UriSchemeHttps && !pds.IsLoopback)
        {
            throw new CommandException("--pds must be an https:// URL, since the password is sent to it.");
        }

        _session = await PostAsync("com.atproto.server.createSession", null, new { identifier, password }, cancellation);
        return _session.Text("did") ?? throw new CommandException($"{pds.Authority} is not a PDS.");
    }

    /// <returns>The record's AT-URI.</returns>
    public async Task<string> PutRecordAsync(string collection, string rkey, object fields, CancellationToken cancellation)
    {
        var record = JsonSerializer.SerializeToNode(fields)!.AsObject();
        record.Insert(0, "$type", collection);
        var body = new { repo = _session.Text("did"), collection, rkey, record };
        return (await PostAsync("com.atproto.repo.putRecord", _session.Text("accessJwt"), body, cancellation)).Text("uri") ?? "";
    }

    /// <summary>Ends the session. If that fails it expires by itself, and nobody holds its tokens.</summary>
    public async Task SignOutAsync() =>
        await ((Task)PostAsync("com.atproto.server.deleteSession", _session.Text("refreshJwt"), null, CancellationToken.None))
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    public void Dispose() => _http.Dispose();

    private async Task<JsonElement> PostAsync(string method, string? token, object? body, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, new Uri(pds, $"/xrpc/{method}"));
        request.Content = body is null ? null : JsonContent.Create(body);
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        try
        {
            using var response = await _http.SendAsync(request, cancellation);
            var reply = await response.Content.ReadFromJsonAsync<JsonElement>(cancellation);
            return response.IsSuccessStatusCode
                ? reply
                : throw new CommandException(
                    $"{pds.Authority} refused: {reply.Text("message") ?? reply.Text("error") ?? $"{response.StatusCode}"}");
        }
        catch (Exception error) when (error is HttpRequestException or JsonException or TaskCanceledException
            && !cancellation.IsCancellationRequested)
        {
            throw new CommandException($"{pds.Authority} gave no usable answer: {error.GetBaseException().Message}");
        }
    }
}
