namespace Weir.Simulator.Bluesky;

/// <summary>The true history, in order.</summary>
internal sealed class EventLog
{
    private const int BatchSize = 512;

    private readonly Lock _lock = new();
    private readonly List<StreamEvent> _events = [];
    private TaskCompletionSource? _appended;
    private long _lastSeq;

    public long LastSeq => Volatile.Read(ref _lastSeq);

    /// <summary>The seq follows the clock, so the same history gets the same numbers in another process.</summary>
    public void Append(StreamEvent change)
    {
        lock (_lock)
        {
            _lastSeq = Math.Max(Math.Max(_lastSeq + 1, change.Seq), change.TimeUs / 1000);
            _events.Add(change with { Seq = _lastSeq });
            _appended?.SetResult();
            _appended = null;
        }
    }

    public List<StreamEvent> Snapshot()
    {
        lock (_lock)
        {
            return [.. _events];
        }
    }

    /// <summary>The next events from a seq on, waiting for one if need be.</summary>
    public async Task<List<StreamEvent>> ReadAsync(long seq, CancellationToken cancellationToken)
    {
        while (true)
        {
            Task appended;
            lock (_lock)
            {
                var start = FirstIndex(change => change.Seq >= seq);
                if (start < _events.Count)
                {
                    return _events.GetRange(start, Math.Min(BatchSize, _events.Count - start));
                }

                appended = (_appended ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously)).Task;
            }

            await appended.WaitAsync(cancellationToken);
        }
    }

    public long SeqAt(long timeUs)
    {
        lock (_lock)
        {
            var index = FirstIndex(change => change.TimeUs >= timeUs);
            return index < _events.Count ? _events[index].Seq : _lastSeq + 1;
        }
    }

    public void ForgetBefore(long timeUs)
    {
        lock (_lock)
        {
            _events.RemoveRange(0, FirstIndex(change => change.TimeUs >= timeUs));
        }
    }

    private int FirstIndex(Func<StreamEvent, bool> reached)
    {
        var (low, high) = (0, _events.Count);
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = reached(_events[middle]) ? (low, middle) : (middle + 1, high);
        }

        return low;
    }
}
