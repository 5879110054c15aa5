using System.Net;
using Microsoft.Extensions.Options;
using Weir.Shared.Outbound;

namespace Weir.DedupProxy.Forwarding;

/// <summary>A server that requests may be sent to, and the client to send them with.</summary>
internal sealed record Destination(string Origin, HttpMessageInvoker Client);

/// <summary>The one Mastodon server behind the proxy.</summary>
internal sealed class Upstream : IDisposable
{
    private readonly MastodonOptions _options;
    private readonly HttpMessageInvoker _toStrangers;

    public Upstream(AddressGuard guard, IOptions<MastodonOptions> options, IOptions<OutboundOptions> outbound)
    {
        (_options, UserAgent) = (options.Value, outbound.Value.UserAgent);
        Origin = _options.Upstream.GetComponents(UriComponents.SchemeAndServer, UriFormat.UriEscaped);
        Verbatim = new Destination(Origin, Client(ChosenBy.Operator, DecompressionMethods.None));
        Decoded = new Destination(Origin, Client(ChosenBy.Operator, DecompressionMethods.All));
        _toStrangers = Client(ChosenBy.Stranger, DecompressionMethods.All);

        HttpMessageInvoker Client(ChosenBy chosenBy, DecompressionMethods decompression)
        {
            var handler = guard.CreateHandler(chosenBy);
            (handler.AutomaticDecompression, handler.EnableMultipleHttp2Connections) = (decompression, true);
            return new HttpMessageInvoker(handler);
        }
    }

    public string Origin { get; }

    /// <summary>GoToSocial refuses a request that has none.</summary>
    public string UserAgent { get; }

    public TimeSpan Timeout => TimeSpan.FromSeconds(_options.TimeoutSeconds);

    /// <summary>For bodies that pass through untouched.</summary>
    public Destination Verbatim { get; }

    /// <summary>For bodies that the proxy reads.</summary>
    public Destination Decoded { get; }

    /// <summary>The upstream can name any streaming server, so one on another host must have a public address.</summary>
    public Destination StreamingAt(Uri address) => new(
        $"{address.Scheme.Replace("ws", "http")}://{address.Authority}",
        address.Host == _options.Upstream.Host || address == _options.Streaming ? Decoded.Client : _toStrangers);

    public string ProxyOrigin(HttpRequest request) =>
        _options.PublicUrl?.GetLeftPart(UriPartial.Authority) ?? $"{request.Scheme}://{request.Host}";

    /// <summary>A request of the proxy's own.</summary>
    /// <exception cref="UpstreamException">There was no answer.</exception>
    public async Task<JsonReply> GetAsync(string pathAndQuery, string? token, CancellationToken cancellation)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, Origin + pathAndQuery);
        request.Headers.TryAddWithoutValidation("User-Agent", UserAgent);
        request.Headers.TryAddWithoutValidation("Authorization", token is null ? [] : [$"Bearer {token}"]);
        return await SendAsync(request, cancellation);
    }

    /// <inheritdoc cref="GetAsync"/>
    public async Task<JsonReply> SendAsync(HttpRequestMessage request, CancellationToken cancellation)
    {
        // An app is waiting, and can be served without this answer.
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
