namespace Weir.FirehoseIngest;

/// <summary>A set of bounded size that forgets: a key stays for at least one generation and at most two.</summary>
internal sealed class RecentSet<T>(int generationSize, TimeSpan generationLength, TimeProvider clock)
{
    private readonly Lock _lock = new();
    private HashSet<T> _young = [];
    private HashSet<T> _old = [];
    private long _born = clock.GetTimestamp();

    /// <summary>It does not <see cref="Age"/> the set, which keeps the clock out of a hot path.</summary>
    public bool Contains(T key)
    {
        lock (_lock)
        {
            return _young.Contains(key) || _old.Contains(key);
        }
    }

    /// <returns>True if it was absent. A key that is present is not renewed.</returns>
    public bool TryAdd(T key)
    {
        lock (_lock)
        {
            AgeLocked();
            return !_old.Contains(key) && _young.Add(key);
        }
    }

    public void AddOrRenew(T key)
    {
        lock (_lock)
        {
            AgeLocked();
            _young.Add(key);
        }
    }

    public void Age()
    {
        lock (_lock)
        {
            AgeLocked();
        }
    }

    public void Clear()
    {
        lock (_lock)
        {
            _young.Clear();
            _old.Clear();
        }
    }

    private void AgeLocked()
    {
        var age = clock.GetElapsedTime(_born);
        if (_young.Count < generationSize && age < generationLength)
        {
            return;
        }

        (_young, _old, _born) = (_old, _young, clock.GetTimestamp());
        _young.Clear();
        if (age > 2 * generationLength)
        {
            _old.Clear();
        }
    }
}
