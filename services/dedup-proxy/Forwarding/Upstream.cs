using System.Net;
using Microsoft.Extensions.Options;
using Weir.Shared.Outbound;

namespace Weir.DedupProxy.Forwarding;

/// <summary>The one Mastodon server behind the proxy.</summary>
internal sealed class Upstream : IDisposable
{
    private readonly MastodonOptions _options;
    private readonly HttpMessageInvoker _toStrangers;

    public Upstream(AddressGuard guard, IOptions<MastodonOptions> options, IOptions<OutboundOptions> outbound)
    {
        _options = options.Value;
        UserAgent = outbound.Value.UserAgent;
        Origin = _options.Upstream.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        Verbatim = new Destination(Origin, Client(ChosenBy.Operator, DecompressionMethods.None));
        Decoded = new Destination(Origin, Client(ChosenBy.Operator, DecompressionMethods.All));
        _toStrangers = Client(ChosenBy.Stranger, DecompressionMethods.All);

        HttpMessageInvoker Client(ChosenBy chosenBy, DecompressionMethods decompression)
        {
            var handler = guard.CreateHandler(chosenBy);
            handler.AutomaticDecompression = decompression;
            handler.EnableMultipleHttp2Connections = true;
            return new HttpMessageInvoker(handler);
        }
    }

    public string Origin { get; }

    /// <summary>Sent where the app sent none, because GoToSocial refuses a request without one.</summary>
    public string UserAgent { get; }

    public TimeSpan Timeout => TimeSpan.FromSeconds(_options.TimeoutSeconds);

    /// <summary>The server, through a client that leaves bodies as they are.</summary>
    public Destination Verbatim { get; }

    /// <summary>The server, through a client that decompresses, for bodies that the proxy reads.</summary>
    public Destination Decoded { get; }

    /// <summary>
    /// The upstream can name any streaming server, so one on another host must have a public address.
    /// </summary>
    public Destination StreamingAt(Uri address)
    {
        var isOperatorsChoice = address.Host == _options.Upstream.Host || address == _options.Streaming;
        var origin = $"{address.Scheme.Replace("ws", "http")}://{address.Authority}";
        return new Destination(origin, isOperatorsChoice ? Decoded.Client : _toStrangers);
    }

    /// <summary>Returns the origin at which the app reaches the proxy.</summary>
    public string ProxyOrigin(HttpRequest request) =>
        _options.PublicUrl?.GetLeftPart(UriPartial.Authority) ?? $"{request.Scheme}://{request.Host}";

    /// <summary>Makes a request of the proxy's own.</summary>
    /// <exception cref="UpstreamException">There was no answer.</exception>
    public async Task<JsonReply> GetAsync(string pathAndQuery, string? token, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, Origin + pathAndQuery);
        request.Headers.TryAddWithoutValidation("User-Agent", UserAgent);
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
        limit.CancelAfter(Timeout / 6);
        try
        {
            using var response = await Decoded.Client.SendAsync(request, limit.Token);
            return await JsonReply.ReadAsync(response, limit.Token);
        }
        catch (Exception error) when (UpstreamException.Explains(error) && !cancellation.IsCancellationRequested)
        {
            throw new UpstreamException(error);
        }
    }

    public void Dispose()
    {
        Verbatim.Client.Dispose();
        Decoded.Client.Dispose();
        _toStrangers.Dispose();
    }
}
