using Weir.FirehoseIngest.Jetstream;

namespace Weir.FirehoseIngest.Status;

/// <summary>What this replica's reader is doing. The reader only counts; <see cref="Tick"/> turns that into times.</summary>
internal sealed partial class StreamState : IDisposable
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>Far more than any honest clock is out by.</summary>
    private static readonly TimeSpan ClockSkew = TimeSpan.FromDays(1);

    private readonly long[] _frames = new long[Enum.GetValues<FrameOutcome>().Length];
    private readonly Lock _lock = new();
    private readonly TimeProvider _clock;
    private readonly ILogger<StreamState> _logger;
    private readonly ITimer _timer;
    private IReadOnlyList<Lane> _lanes = [];
    private Cursor _cursor;
    private long _eventsAtLastTick;
    private long _latestPlausibleTicks;

    public StreamState(TimeProvider clock, ILogger<StreamState> logger)
    {
        (_clock, _logger) = (clock, logger);
        Tick();
        _timer = clock.CreateTimer(_ => Tick(), null, TickInterval, TickInterval);
    }

    public bool IsLeading { get; private set; }

    public Connection? Connection { get; private set; }

    public DateTimeOffset? LastEventAt { get; private set; }

    /// <summary>In a row.</summary>
    public int FailedConnects { get; set; }

    public DateTimeOffset LatestPlausibleTime => new(Volatile.Read(ref _latestPlausibleTicks), TimeSpan.Zero);

    /// <summary>With several sockets, the one that is furthest behind.</summary>
    public Cursor Cursor
    {
        get
        {
            lock (_lock)
            {
                return _lanes.Count == 0 ? _cursor : _lanes.Select(lane => lane.Cursor).MinBy(cursor => cursor.Time);
            }
        }
    }

    public void Count(FrameOutcome outcome) => Interlocked.Increment(ref _frames[(int)outcome]);

    public long Frames(FrameOutcome outcome) => Volatile.Read(ref _frames[(int)outcome]);

    public void Lead(Cursor cursor)
    {
        lock (_lock)
        {
            (_cursor, IsLeading) = (cursor, true);
        }
    }

    public void StandBy() => (IsLeading, FailedConnects) = (false, 0);

    public void Connected(JetstreamHost host, IReadOnlyList<Lane> lanes)
    {
        lock (_lock)
        {
            (_lanes, Connection) = (lanes, new Connection(host, _clock.GetUtcNow()));
        }

        LogConnected(host, lanes.Count);
    }

    public void Disconnected()
    {
        lock (_lock)
        {
            (_cursor, _lanes, Connection) = (Cursor, [], null);
        }
    }

    public Checkpoint ToCheckpoint()
    {
        Tick();
        var (host, seq, time) = Cursor;
        return new()
        {
            Host = host,
            Seq = seq,
            Time = time,
            ConnectedTo = Connection?.Host.ToString(),
            LastEventAt = LastEventAt,
            SavedAt = _clock.GetUtcNow(),
        };
    }

    public void Dispose() => _timer.Dispose();

    private void Tick()
    {
        var (now, events) = (_clock.GetUtcNow(), Frames(FrameOutcome.Taken) + Frames(FrameOutcome.Filtered) + Frames(FrameOutcome.Ignored));
        Volatile.Write(ref _latestPlausibleTicks, (now + ClockSkew).UtcTicks);
        if (Interlocked.Exchange(ref _eventsAtLastTick, events) != events)
        {
            LastEventAt = now;
        }
    }

    [LoggerMessage(LogLevel.Information, "Connected to {Host} with {Sockets} socket(s)")]
    private partial void LogConnected(JetstreamHost host, int sockets);
}

internal sealed record Connection(JetstreamHost Host, DateTimeOffset Since);
