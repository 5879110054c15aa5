using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Delivery;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.Records;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Atproto;
using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// Reads likes on a socket of their own. They are two thirds of the stream and only the inner tier's are wanted, so the
/// host is told to filter them for as long as that tier fits one socket. The socket has its own cursor, because it can
/// be silent for hours.
/// </summary>
internal sealed partial class LikeStream(
    JetstreamConnector connector,
    FrameProcessor processor,
    DidFilterCache filter,
    StreamState state,
    IOptions<JetstreamOptions> options,
    TimeProvider clock,
    ILogger<LikeStream> logger)
{
    private static readonly Subscription Likes = new([Collections.Like], WaitsForDids: true);

    private long _positionTicks;
    private long _frames;

    /// <summary>The time up to which every like has been passed to the dispatcher, or null if none are read.</summary>
    public DateTimeOffset? Position =>
        options.Value.HasLikeSocket ? new DateTimeOffset(Volatile.Read(ref _positionTicks), TimeSpan.Zero) : null;

    /// <summary>Keeps reading until it is cancelled.</summary>
    public async Task RunAsync(DateTimeOffset start, EventDispatcher dispatcher, CancellationToken cancellation)
    {
        _positionTicks = start.UtcTicks;

        // Only the v1 protocol takes a long list of DIDs, and every host serves it.
        var hosts = options.Value.ParseHosts().Select(host => host with { Protocol = JetstreamProtocol.V1 }).ToList();
        var failures = 0;
        while (options.Value.HasLikeSocket)
        {
            var host = hosts[failures % hosts.Count];
            var positionBefore = Position;
            try
            {
                await ReadAsync(host, dispatcher, cancellation);
                failures = 0;
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                failures = Position > positionBefore ? 0 : failures + 1;
                LogDisconnected(host, error.GetBaseException().Message);
            }

            var delay = Backoff.After(failures, options.Value.ReconnectSeconds, Random.Shared.NextDouble());
            await Task.Delay(delay, clock, cancellation);
        }
    }

    /// <summary>Returns after a long silence, which cannot be told from a dead connection.</summary>
    private async Task ReadAsync(JetstreamHost host, EventDispatcher dispatcher, CancellationToken cancellation)
    {
        using var socket = await connector.ConnectAsync(host, Cursor.StartingAt(Position!.Value), Likes, cancellation);
        using var disconnect = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task[] tasks =
        [
            Task.Run(() => ReceiveAsync(socket, dispatcher, disconnect.Token), CancellationToken.None),
            SendFilterAsync(socket, disconnect.Token),
            WaitForSilenceAsync(disconnect.Token),
        ];
        var firstToEnd = await Task.WhenAny(tasks);
        await disconnect.CancelAsync();
        await Task.WhenAll(tasks).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await firstToEnd;
    }

    private async Task ReceiveAsync(FrameSocket socket, EventDispatcher dispatcher, CancellationToken cancellation)
    {
        await using var registration = cancellation.Register(socket.Abort);
        while (true)
        {
            if (socket.Advance(await socket.ReceiveAsync(), out var json) != ReceiveStatus.Complete)
            {
                continue;
            }

            var like = Read(json, out var time);
            if (like is not null)
            {
                await dispatcher.DispatchAsync(like, cancellation);
            }

            _frames++;
            if (time.UtcTicks > _positionTicks && time <= state.LatestPlausibleTime)
            {
                Volatile.Write(ref _positionTicks, time.UtcTicks);
            }
        }
    }

    /// <summary>Events about accounts come on every socket, and are left to the main one.</summary>
    private GraphRecordChanged? Read(ReadOnlyMemory<byte> json, out DateTimeOffset time)
    {
        time = FrameHeader.TryRead(json.Span, out var header) ? header.Time : default;
        if (time == default || json.Span.IndexOf("\"app.bsky.feed.like\""u8) < 0)
        {
            return null;
        }

        var result = processor.Process(header, json);
        state.CountFrame(result.Outcome);
        return result.Event as GraphRecordChanged;
    }

    private async Task SendFilterAsync(FrameSocket socket, CancellationToken cancellation)
    {
        (DidTierTable, long)? sentVersion = null;
        var isUnfiltered = false;
        while (true)
        {
            var version = filter.InnerVersion;
            var isTooLarge = filter.InnerCount > Subscription.MaxDids;
            if (version != sentVersion && !(isTooLarge && isUnfiltered))
            {
                var dids = isTooLarge ? null : InnerDids();
                isUnfiltered = dids is not { Count: <= Subscription.MaxDids };
                await socket.SendAsync(Likes.UpdateFor(isUnfiltered ? null : dids), cancellation);
                sentVersion = version;
            }

            await Task.Delay(DidFilterRefreshWorker.Interval, clock, cancellation);
        }
    }

    // The host closes a socket that sends it a malformed DID.
    private List<string> InnerDids() =>
    [
        .. filter.Entries.Where(entry => entry.Tier == FilterTier.Inner && Syntax.IsDid(entry.Did))
            .Select(entry => entry.Did),
    ];

    private async Task WaitForSilenceAsync(CancellationToken cancellation)
    {
        long frames;
        do
        {
            frames = Volatile.Read(ref _frames);
            await Task.Delay(options.Value.FilteredIdleTimeout, clock, cancellation);
        }
        while (Volatile.Read(ref _frames) != frames);
    }

    [LoggerMessage(LogLevel.Warning, "Likes are not being read from {Host}: {Cause}")]
    private partial void LogDisconnected(JetstreamHost host, string cause);
}
