namespace Weir.FirehoseIngest.Replay;

/// <summary>
/// Cancels a replay that is too slow to be worth waiting for. Only the time spent waiting for the host counts.
/// </summary>
internal sealed class SpeedCheck : IDisposable
{
    /// <summary>At this many seconds of the stream in each second, a day takes an hour and a half.</summary>
    private const int MinSpeed = 15;

    private readonly TimeSpan _period;
    private readonly TimeProvider _clock;
    private readonly CancellationTokenSource _tooSlow;
    private DateTimeOffset? _periodPosition;
    private long _periodStartedAt;
    private TimeSpan _excused;

    /// <param name="period">The speed is judged over this time.</param>
    public SpeedCheck(TimeSpan period, TimeProvider clock)
    {
        _period = period;
        _clock = clock;
        _tooSlow = new CancellationTokenSource(period, clock);
        _periodStartedAt = clock.GetTimestamp();
    }

    public CancellationToken TooSlow => _tooSlow.Token;

    /// <summary>Begins a new period if the replay has come far enough in this one.</summary>
    public void NoteProgress(DateTimeOffset position)
    {
        if (_periodPosition is null || position - _periodPosition >= _period * MinSpeed)
        {
            _periodPosition = position;
            _periodStartedAt = _clock.GetTimestamp();
            _excused = TimeSpan.Zero;
            _tooSlow.CancelAfter(_period);
        }
    }

    /// <summary>Runs work of Weir's own, whose time the host is not to blame for.</summary>
    public async Task ExcuseAsync(Func<Task> work)
    {
        var left = _period + _excused - _clock.GetElapsedTime(_periodStartedAt);
        var startedAt = _clock.GetTimestamp();
        _tooSlow.CancelAfter(Timeout.InfiniteTimeSpan);
        await work();
        _excused += _clock.GetElapsedTime(startedAt);
        _tooSlow.CancelAfter(left > TimeSpan.Zero ? left : TimeSpan.Zero);
    }

    public void Dispose() => _tooSlow.Dispose();
}
