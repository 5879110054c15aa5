namespace Weir.DedupProxy.Forwarding;

/// <summary>One Mastodon server behind the proxy.</summary>
internal sealed class Upstream
{
    private readonly UpstreamClients _clients;
    private readonly string? _publicOrigin;

    public Upstream(Uri address, ServerOptions options, UpstreamClients clients)
    {
        _clients = clients;
        _publicOrigin = options.PublicUrl is null ? null : Origins.InAscii(options.PublicUrl);
        Address = address;
        Options = options;
        Origin = address.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        Verbatim = new Destination(Origin, clients.Verbatim);
        Decoded = new Destination(Origin, clients.Decoding);
    }

    public Uri Address { get; }

    public ServerOptions Options { get; }

    /// <summary>Readers' keys are derived from this, so its spelling is part of the stored format.</summary>
    public string Origin { get; }

    /// <summary>The server, through a client that leaves bodies as they are.</summary>
    public Destination Verbatim { get; }

    /// <summary>The server, through a client that decompresses, for bodies that the proxy reads.</summary>
    public Destination Decoded { get; }

    /// <summary>Returns the server that <see cref="Upstreams.ServeAsync"/> chose for the request.</summary>
    public static Upstream Of(HttpContext http) =>
        http.Features.Get<Upstream>() ?? throw new InvalidOperationException("No server was chosen for the request.");

    /// <summary>
    /// The upstream can name any streaming server, so one on another host must have a public address.
    /// </summary>
    public Destination StreamingAt(Uri address)
    {
        var isOperatorsChoice = address.Host == Address.Host || address == Options.Streaming;
        var origin = $"{address.Scheme.Replace("ws", "http")}://{address.Authority}";
        return new Destination(origin, isOperatorsChoice ? _clients.Decoding : _clients.ToStrangers);
    }

    /// <summary>Returns the origin at which the app reaches the proxy.</summary>
    public string ProxyOrigin(HttpRequest request) => _publicOrigin ?? $"{request.Scheme}://{request.Host}";

    /// <summary>Makes a request of the proxy's own.</summary>
    /// <exception cref="UpstreamException">There was no answer.</exception>
    public async Task<JsonReply> GetAsync(string pathAndQuery, string? token, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, Origin + pathAndQuery);
        request.Headers.TryAddWithoutValidation("User-Agent", _clients.UserAgent);
        if (token is not null)
        {
            request.Headers.TryAddWithoutValidation("Authorization", $"Bearer {token}");
        }

        return await SendAsync(request, cancellation);
    }

    /// <inheritdoc cref="GetAsync"/>
    public async Task<JsonReply> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        // An app is waiting, and can be served without this answer, so it gets only a part of the usual time.
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(_clients.Timeout / 6);
        try
        {
            using var response = await _clients.Decoding.SendAsync(request, limit.Token);
            return await JsonReply.ReadAsync(response, limit.Token);
        }
        catch (Exception error) when (UpstreamException.Explains(error) && !cancellation.IsCancellationRequested)
        {
            throw new UpstreamException(error);
        }
    }
}
