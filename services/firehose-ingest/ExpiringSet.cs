namespace Weir.FirehoseIngest;

/// <summary>
/// A thread-safe set of bounded size whose keys expire. Keys are added to the current
/// generation. When that is full or old enough, it becomes the previous generation and the one
/// before it is dropped. So a key stays for at least one generation and at most two.
/// </summary>
internal sealed class ExpiringSet<T>(int generationSize, TimeSpan generationLifetime, TimeProvider clock)
{
    private readonly Lock _lock = new();
    private HashSet<T> _current = [];
    private HashSet<T> _previous = [];
    private long _generationStartedAt = clock.GetTimestamp();

    /// <summary>
    /// This is used on a hot path, so it does not read the clock. Call
    /// <see cref="RemoveExpired"/> first if an expired key must not be found.
    /// </summary>
    public bool Contains(T key)
    {
        lock (_lock)
        {
            return _current.Contains(key) || _previous.Contains(key);
        }
    }

    /// <summary>
    /// Adds the key and returns true if it was absent. A key that is present is not renewed.
    /// </summary>
    public bool TryAdd(T key)
    {
        lock (_lock)
        {
            RotateIfDue();
            if (_previous.Contains(key))
            {
                return false;
            }

            return _current.Add(key);
        }
    }

    public void AddOrRenew(T key)
    {
        lock (_lock)
        {
            RotateIfDue();
            _current.Add(key);
        }
    }

    public void RemoveExpired()
    {
        lock (_lock)
        {
            RotateIfDue();
        }
    }

    public void Clear()
    {
        lock (_lock)
        {
            _current.Clear();
            _previous.Clear();
        }
    }

    private void RotateIfDue()
    {
        var age = clock.GetElapsedTime(_generationStartedAt);
        if (_current.Count < generationSize && age < generationLifetime)
        {
            return;
        }

        // The two sets swap roles, so their memory is reused.
        (_current, _previous) = (_previous, _current);
        _current.Clear();
        _generationStartedAt = clock.GetTimestamp();

        // If the set was left alone for two lifetimes, the newer generation has expired as well.
        if (age > 2 * generationLifetime)
        {
            _previous.Clear();
        }
    }
}
