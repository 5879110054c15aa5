using System.Net.WebSockets;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// The Mastodon server gave no usable answer. The message never holds a URL, since a URL can hold a token.
/// </summary>
internal sealed class UpstreamException(string message, bool timedOut = false) : Exception(message)
{
    public UpstreamException(Exception cause)
        : this(
            cause is OperationCanceledException
                ? "The Mastodon server did not answer in time."
                : "The Mastodon server's answer did not arrive.",
            cause is OperationCanceledException)
    {
    }

    public int Status => timedOut ? StatusCodes.Status504GatewayTimeout : StatusCodes.Status502BadGateway;

    /// <summary>
    /// Tells whether an error is the upstream's doing. The last two are what damaged gzip and Brotli bodies throw.
    /// </summary>
    public static bool Explains(Exception error) => error
        is HttpRequestException or IOException or WebSocketException or OperationCanceledException
        or InvalidDataException or InvalidOperationException;
}
