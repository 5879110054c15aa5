namespace Weir.Simulator.Bluesky;

/// <summary>
/// Keeps every change to the network in order, each with a sequence number (seq). Jetstream's
/// subscribers read from it.
/// </summary>
internal sealed class EventLog
{
    private const int BatchSize = 512;

    private readonly Lock _lock = new();
    private readonly List<StreamEvent> _events = [];
    private TaskCompletionSource? _appended;
    private long _lastSeq;

    public long LastSeq => Volatile.Read(ref _lastSeq);

    /// <summary>
    /// Adds an event. Its seq is derived from its time, so the same history gets the same
    /// numbers in another process.
    /// </summary>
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

    /// <summary>
    /// Returns the next events, starting at a seq. If there is none yet, it waits for one.
    /// </summary>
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

                _appended ??= new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                appended = _appended.Task;
            }

            await appended.WaitAsync(cancellationToken);
        }
    }

    /// <summary>Returns the seq of the first event at or after a time.</summary>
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

    /// <summary>Finds by binary search the first event that has reached a seq or a time.</summary>
    private int FirstIndex(Func<StreamEvent, bool> reached)
    {
        var low = 0;
        var high = _events.Count;
        while (low < high)
        {
            var middle = (low + high) / 2;
            if (reached(_events[middle]))
            {
                high = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return low;
    }
}
