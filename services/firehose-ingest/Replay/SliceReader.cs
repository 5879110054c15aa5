using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Replay;

/// <summary>
/// Reads one slice of the past on a connection of its own, and publishes what is wanted of it. After a failure it can
/// go on from where it was, on the same host or another.
/// </summary>
internal sealed class SliceReader(
    ReplaySlice slice,
    ReplayHarvest harvest,
    JetstreamConnector connector,
    EventPublisher publisher,
    IOptions<BackfillOptions> options,
    TimeProvider clock,
    ILogger<SliceReader> logger)
{
    /// <summary>The error of a host that replays too slowly. Jetstream has no name of its own for that.</summary>
    public const string TooSlow = "ReplayTooSlow";

    private static readonly Subscription PostsAndReposts = new([Collections.Post, Collections.Repost]);

    /// <summary>The network is never this quiet, so a host that starts this late has not kept the time.</summary>
    private static readonly TimeSpan MaxLateStart = TimeSpan.FromMinutes(10);

    /// <summary>Anything older is about to leave the day, and is not worth a request for each account.</summary>
    private static readonly TimeSpan DispensableAge = TimeSpan.FromHours(22);

    /// <summary>A frame that is dated further ahead than this has a wrong time.</summary>
    private static readonly TimeSpan MaxClockSkew = TimeSpan.FromHours(1);

    private readonly List<BusEvent> _batch = [];
    private bool _hasStarted;
    private DateTimeOffset _previousTime;
    private long _publishedAt;

    /// <summary>The time up to which the slice has been read.</summary>
    public DateTimeOffset Position { get; private set; } = slice.From;

    /// <summary>Reads to the end of the slice, or throws.</summary>
    public async Task ReadAsync(JetstreamHost host, CancellationToken cancellation)
    {
        _previousTime = Position;
        var start = Cursor.StartingAt(Position);
        using var socket = await connector.ConnectAsync(host, start, PostsAndReposts, cancellation);
        using var speed = new SpeedCheck(TimeSpan.FromSeconds(options.Value.ReplayCheckSeconds), clock);
        await using var abortWhenStopped = cancellation.Register(socket.Abort);
        await using var abortWhenSlow = speed.TooSlow.Register(socket.Abort);
        try
        {
            while (Position <= slice.To)
            {
                var status = socket.Advance(await socket.ReceiveAsync(), out var json);
                if (status == ReceiveStatus.Complete)
                {
                    Take(json, speed);
                }

                if (_batch.Count == EventBatches.MaxEvents)
                {
                    await speed.ExcuseAsync(() => PublishAsync(cancellation));
                }
            }
        }
        catch (Exception) when (speed.TooSlow.IsCancellationRequested)
        {
            throw new JetstreamException("It replays too slowly.", TooSlow);
        }

        await PublishAsync(cancellation);
    }

    private void Take(ReadOnlyMemory<byte> json, SpeedCheck speed)
    {
        if (!FrameHeader.TryRead(json.Span, out var header) || header.Time > clock.GetUtcNow() + MaxClockSkew)
        {
            return;
        }

        if (!_hasStarted && header.Time - slice.From > MaxLateStart && !IsDispensable())
        {
            throw new JetstreamException($"It has kept nothing from before {header.Time:O}.");
        }

        _hasStarted = true;
        speed.NoteProgress(header.Time);
        if (harvest.Take(header, json) is { } busEvent)
        {
            _batch.Add(busEvent);
        }

        // It takes two frames to move on, so that one which comes early or has a wrong time skips nothing.
        var reached = header.Time < _previousTime ? header.Time : _previousTime;
        _previousTime = header.Time;
        if (reached > Position)
        {
            Position = reached;
        }
    }

    private bool IsDispensable() => options.Value.Hours <= 24 && clock.GetUtcNow() - slice.From > DispensableAge;

    /// <summary>Live events share the broker's queues with these, so they are paced to leave those empty.</summary>
    private async Task PublishAsync(CancellationToken cancellation)
    {
        await Outage.WaitOutAsync(() => publisher.PublishAsync(_batch, cancellation), logger, cancellation);
        var spacing = TimeSpan.FromSeconds(_batch.Count / options.Value.ReplayEventsPerSecond);
        var pause = spacing - clock.GetElapsedTime(_publishedAt);
        _batch.Clear();
        if (pause > TimeSpan.Zero)
        {
            await Task.Delay(pause, clock, cancellation);
        }

        _publishedAt = clock.GetTimestamp();
    }
}
