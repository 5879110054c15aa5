namespace Weir.QueryApi.Viewers;

internal interface ISized
{
    /// <summary>Roughly the memory that it holds.</summary>
    int Bytes { get; }
}

/// <summary>
/// Copies of the crawler's data, within a memory budget. An entry is put in place before its load begins, so an eviction always
/// removes a load that might have read the old data. When half the budget has been filled, whatever was not used since the last
/// time is dropped.
/// </summary>
internal sealed class CopyCache<T>(long budgetBytes) where T : class, ISized
{
    private readonly Lock _gate = new();
    private Dictionary<long, Task<T>> _recent = [];
    private Dictionary<long, Task<T>> _older = [];
    private long _recentBytes;

    public async ValueTask<T> GetAsync(long id, Func<long, Task<T>> load)
    {
        Task<T>? found;
        lock (_gate)
        {
            found = Find(id);
        }

        return found is not null ? await found : (await GetManyAsync([id], async ids => [await load(ids[0])]))[0];
    }

    /// <param name="load">
    /// Loads the missing ones in one call, in the order given. Other queries share it, so it takes no cancellation.
    /// </param>
    public async Task<T[]> GetManyAsync(IReadOnlyList<long> ids, Func<long[], Task<IReadOnlyList<T>>> load)
    {
        var entries = new Task<T>[ids.Count];
        List<(long Id, TaskCompletionSource<T> Slot)> missing = [];
        lock (_gate)
        {
            for (var i = 0; i < entries.Length; i++)
            {
                if (Find(ids[i]) is not { } entry)
                {
                    missing.Add((ids[i], new(TaskCreationOptions.RunContinuationsAsynchronously)));
                    _recent[ids[i]] = entry = missing[^1].Slot.Task;
                }

                entries[i] = entry;
            }
        }

        if (missing.Count > 0)
        {
            await FillAsync(missing, load);
        }

        return await Task.WhenAll(entries);
    }

    /// <summary>Null unless it is loaded.</summary>
    public T? Peek(long id)
    {
        lock (_gate)
        {
            return Find(id) is { IsCompletedSuccessfully: true } entry ? entry.Result : null;
        }
    }

    public void Evict(IEnumerable<long> ids)
    {
        lock (_gate)
        {
            foreach (var id in ids)
            {
                _recent.Remove(id);
                _older.Remove(id);
            }
        }
    }

    public void Clear()
    {
        lock (_gate)
        {
            (_recent, _older, _recentBytes) = ([], [], 0);
        }
    }

    private async Task FillAsync(List<(long Id, TaskCompletionSource<T> Slot)> missing, Func<long[], Task<IReadOnlyList<T>>> load)
    {
        try
        {
            var loaded = await load(missing.Column(entry => entry.Id));
            for (var i = 0; i < missing.Count; i++)
            {
                missing[i].Slot.SetResult(loaded[i]);
            }

            lock (_gate)
            {
                Charge(loaded.Sum(copy => (long)copy.Bytes));
            }
        }
        catch (Exception error)
        {
            Evict(missing.Select(entry => entry.Id));
            missing.ForEach(entry => entry.Slot.TrySetException(error));
        }
    }

    private Task<T>? Find(long id)
    {
        if (!_recent.TryGetValue(id, out var entry) && _older.Remove(id, out entry))
        {
            _recent[id] = entry;
            Charge(entry.IsCompletedSuccessfully ? entry.Result.Bytes : 0);
        }

        return entry;
    }

    private void Charge(long bytes)
    {
        _recentBytes += bytes;
        if (_recentBytes > budgetBytes / 2)
        {
            (_older, _recent, _recentBytes) = (_recent, [], 0);
        }
    }
}
