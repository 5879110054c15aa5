using System.Net;
using Microsoft.Extensions.Options;
using Weir.Shared.Outbound;

namespace Weir.DedupProxy.Forwarding;

/// <summary>The HTTP clients through which every Mastodon server is called. They keep no cookies.</summary>
internal sealed class UpstreamClients(
    AddressGuard guard, IOptions<MastodonOptions> options, IOptions<OutboundOptions> outbound) : IDisposable
{
    /// <summary>Leaves bodies as they are.</summary>
    public HttpMessageInvoker Verbatim { get; } = Create(guard, ChosenBy.Operator, DecompressionMethods.None);

    /// <summary>Decompresses, for bodies that the proxy reads.</summary>
    public HttpMessageInvoker Decoding { get; } = Create(guard, ChosenBy.Operator, DecompressionMethods.All);

    /// <summary>Decompresses, and connects only to public addresses.</summary>
    public HttpMessageInvoker ToStrangers { get; } = Create(guard, ChosenBy.Stranger, DecompressionMethods.All);

    /// <summary>Sent where the app sent none, because GoToSocial refuses a request without one.</summary>
    public string UserAgent => outbound.Value.UserAgent;

    public TimeSpan Timeout => TimeSpan.FromSeconds(options.Value.TimeoutSeconds);

    public void Dispose()
    {
        Verbatim.Dispose();
        Decoding.Dispose();
        ToStrangers.Dispose();
    }

    private static HttpMessageInvoker Create(AddressGuard guard, ChosenBy chosenBy, DecompressionMethods decompression)
    {
        var handler = guard.CreateHandler(chosenBy);
        handler.AutomaticDecompression = decompression;
        handler.EnableMultipleHttp2Connections = true;
        return new HttpMessageInvoker(handler);
    }
}
