using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.Jetstream;

namespace Weir.FirehoseIngest.Status;

/// <summary>
/// The live state of this replica's Jetstream consumer: its role, connection, cursor and frame
/// counts. The receive loop only counts frames, because reading the clock for each would be
/// too slow. A timer keeps the times up to date.
/// </summary>
internal sealed partial class StreamState : IDisposable
{
    private static readonly TimeSpan TimerInterval = TimeSpan.FromMilliseconds(250);

    /// <summary>This is far more than the clock of a working server is ever wrong by.</summary>
    private static readonly TimeSpan MaxClockSkew = TimeSpan.FromDays(1);

    private readonly long[] _frameCounts = new long[Enum.GetValues<FrameOutcome>().Length];
    private readonly Lock _lock = new();
    private readonly TimeProvider _clock;
    private readonly ILogger<StreamState> _logger;
    private readonly ITimer _timer;
    private IReadOnlyList<SocketReader> _readers = [];
    private Cursor _cursorWhileDisconnected;
    private long _eventsAtLastUpdate;
    private long _latestPlausibleTicks;

    public StreamState(TimeProvider clock, ILogger<StreamState> logger)
    {
        _clock = clock;
        _logger = logger;
        UpdateTimes();
        _timer = clock.CreateTimer(_ => UpdateTimes(), state: null, TimerInterval, TimerInterval);
    }

    /// <summary>
    /// Whether this replica holds the lock, and so is the one that reads the stream.
    /// </summary>
    public bool IsLeader { get; private set; }

    public OpenConnection? Connection { get; private set; }

    public DateTimeOffset? LastEventAt { get; private set; }

    /// <summary>
    /// The number of connections in a row that ended early without bringing an event.
    /// </summary>
    public int FailedConnects { get; set; }

    /// <summary>A frame that is dated later than this has a wrong time.</summary>
    public DateTimeOffset LatestPlausibleTime => new(Volatile.Read(ref _latestPlausibleTicks), TimeSpan.Zero);

    /// <summary>
    /// The position to resume from. With several sockets, it is that of the one furthest
    /// behind.
    /// </summary>
    public Cursor Cursor
    {
        get
        {
            lock (_lock)
            {
                if (_readers.Count == 0)
                {
                    return _cursorWhileDisconnected;
                }

                return _readers.Select(reader => reader.Cursor).MinBy(cursor => cursor.Time);
            }
        }
    }

    public void CountFrame(FrameOutcome outcome) => Interlocked.Increment(ref _frameCounts[(int)outcome]);

    public long FrameCount(FrameOutcome outcome) => Volatile.Read(ref _frameCounts[(int)outcome]);

    public void OnLeadershipGained(Cursor cursor)
    {
        lock (_lock)
        {
            _cursorWhileDisconnected = cursor;
            IsLeader = true;
        }
    }

    public void OnLeadershipLost()
    {
        IsLeader = false;
        FailedConnects = 0;
    }

    public void OnConnected(JetstreamHost host, IReadOnlyList<SocketReader> readers)
    {
        lock (_lock)
        {
            _readers = readers;
            Connection = new OpenConnection(host, _clock.GetUtcNow());
        }

        LogConnected(host, readers.Count);
    }

    public void OnDisconnected()
    {
        lock (_lock)
        {
            _cursorWhileDisconnected = Cursor;
            _readers = [];
            Connection = null;
        }
    }

    public Checkpoint ToCheckpoint()
    {
        UpdateTimes();
        return Checkpoint.FromCursor(Cursor, _clock.GetUtcNow()) with
        {
            ConnectedTo = Connection?.Host.ToString(),
            LastEventAt = LastEventAt,
        };
    }

    public void Dispose() => _timer.Dispose();

    private void UpdateTimes()
    {
        var now = _clock.GetUtcNow();
        Volatile.Write(ref _latestPlausibleTicks, (now + MaxClockSkew).UtcTicks);

        var events = FrameCount(FrameOutcome.Taken)
            + FrameCount(FrameOutcome.Filtered)
            + FrameCount(FrameOutcome.Ignored);
        var previousEvents = Interlocked.Exchange(ref _eventsAtLastUpdate, events);
        if (events != previousEvents)
        {
            LastEventAt = now;
        }
    }

    [LoggerMessage(LogLevel.Information, "Connected to {Host} with {Sockets} socket(s)")]
    private partial void LogConnected(JetstreamHost host, int sockets);
}
