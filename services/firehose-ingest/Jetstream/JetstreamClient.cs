using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Delivery;
using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.Status;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Runs one connection to one Jetstream host from start to end. A connection is one socket, or
/// several when the server filters. If one socket fails or goes silent, all are closed.
/// </summary>
internal sealed class JetstreamClient(
    JetstreamConnector connector,
    FrameProcessor processor,
    ServerFilterSender filterSender,
    StreamState state,
    IOptions<JetstreamOptions> options,
    TimeProvider clock)
{
    private const int ChecksPerIdleTimeout = 4;

    /// <summary>Every host can replay at least this much of the past.</summary>
    private static readonly TimeSpan MinReplayWindow = TimeSpan.FromHours(24);

    private readonly JetstreamOptions _options = options.Value;

    /// <summary>
    /// Reads from <paramref name="start"/> until the connection fails, and then throws the
    /// cause. It returns normally only when the filter has outgrown the open sockets.
    /// </summary>
    public async Task ReadAsync(
        JetstreamHost host, Cursor start, EventDispatcher dispatcher, CancellationToken cancellation)
    {
        using var disconnect = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var sockets = new List<FrameSocket>();
        var tasks = new List<Task>();
        try
        {
            do
            {
                sockets.Add(await connector.ConnectAsync(host, start, _options.MainSubscription(), cancellation));
            }
            while (_options.FilterOnServer && sockets.Count < filterSender.SocketsNeeded);

            // A filtered socket may have nothing to replay, so a late first frame proves
            // nothing unless the cursor is also older than a host is sure to keep.
            var checkForGap = !_options.FilterOnServer || clock.GetUtcNow() - start.Time > MinReplayWindow;
            var readers = sockets.ConvertAll(
                _ => new SocketReader(host, start, checkForGap, processor, dispatcher, state));
            state.OnConnected(host, readers);

            foreach (var (reader, socket) in readers.Zip(sockets))
            {
                tasks.Add(Task.Run(() => reader.RunAsync(socket, disconnect.Token), CancellationToken.None));
                tasks.Add(ThrowWhenIdleAsync(reader, disconnect.Token));
            }

            if (_options.FilterOnServer)
            {
                tasks.Add(filterSender.RunAsync(sockets, disconnect.Token));
            }

            var firstToEnd = await Task.WhenAny(tasks);
            await firstToEnd;
        }
        finally
        {
            await disconnect.CancelAsync();
            await Task.WhenAll(tasks).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            foreach (var socket in sockets)
            {
                socket.Dispose();
            }

            state.OnDisconnected();
        }
    }

    // A server can stop sending events while it keeps the socket open and answers pings,
    // so WebSocket keep-alives are not enough.
    private async Task ThrowWhenIdleAsync(SocketReader reader, CancellationToken cancellation)
    {
        var timeout = _options.FilterOnServer
            ? _options.FilteredIdleTimeout
            : TimeSpan.FromSeconds(_options.IdleSeconds);

        long previousFrames = 0;
        var idleChecks = 0;
        while (idleChecks < ChecksPerIdleTimeout)
        {
            await Task.Delay(timeout / ChecksPerIdleTimeout, clock, cancellation);

            // A reader that waits for the dispatcher gets no frames, but the server is not to
            // blame.
            var frames = reader.ValidFrames;
            var isIdle = frames == previousFrames && !reader.IsDispatching;
            idleChecks = isIdle ? idleChecks + 1 : 0;
            previousFrames = frames;
        }

        throw new JetstreamException($"It sent no event for {timeout.TotalSeconds} s.");
    }
}
