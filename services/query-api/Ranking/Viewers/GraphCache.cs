using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>
/// Caches one kind of data from network-crawler, by the id of an account or an item, within a memory budget.
/// </summary>
/// <remarks>
/// An entry is put in place before its load begins, so an eviction always removes a load that may have read old data.
/// Entries live in two generations. When the recent one has filled half the budget it becomes the older one, and
/// whatever was left unused in the older one is dropped.
/// </remarks>
/// <param name="bytesOf">Estimates the memory that a value holds.</param>
internal sealed class GraphCache<T>(long budgetBytes, Func<T, int> bytesOf)
    where T : class
{
    private readonly Lock _gate = new();
    private Dictionary<NodeId, Task<T>> _recent = [];
    private Dictionary<NodeId, Task<T>> _older = [];
    private long _recentBytes;

    public async ValueTask<T> GetAsync(NodeId id, Func<Task<T>> load)
    {
        Task<T>? cached;
        lock (_gate)
        {
            cached = Find(id);
        }

        if (cached is not null)
        {
            return await cached;
        }

        var values = await GetManyAsync([id], async _ => [await load()]);
        return values[0];
    }

    /// <param name="load">
    /// Loads the missing values in one call, in the order given. Other queries may wait for the same call, so it
    /// takes no cancellation token.
    /// </param>
    public async Task<T[]> GetManyAsync(IReadOnlyList<NodeId> ids, Func<NodeId[], Task<IReadOnlyList<T>>> load)
    {
        var entries = new Task<T>[ids.Count];
        List<PendingLoad> missing = [];
        lock (_gate)
        {
            for (var index = 0; index < entries.Length; index++)
            {
                var entry = Find(ids[index]);
                if (entry is null)
                {
                    var pending = new PendingLoad(ids[index]);
                    missing.Add(pending);
                    entry = pending.Result.Task;
                    _recent[pending.Id] = entry;
                }

                entries[index] = entry;
            }
        }

        if (missing.Count > 0)
        {
            await LoadAsync(missing, load);
        }

        return await Task.WhenAll(entries);
    }

    /// <summary>Returns the value if it is loaded, and otherwise null.</summary>
    public T? Peek(NodeId id)
    {
        lock (_gate)
        {
            return Find(id) is { IsCompletedSuccessfully: true } entry ? entry.Result : null;
        }
    }

    public void Evict(IEnumerable<NodeId> ids)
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
            _recent = [];
            _older = [];
            _recentBytes = 0;
        }
    }

    private async Task LoadAsync(List<PendingLoad> missing, Func<NodeId[], Task<IReadOnlyList<T>>> load)
    {
        NodeId[] ids = [.. missing.Select(pending => pending.Id)];
        try
        {
            var values = await load(ids);
            for (var index = 0; index < missing.Count; index++)
            {
                missing[index].Result.SetResult(values[index]);
            }

            lock (_gate)
            {
                AddToRecentBytes(values.Sum(value => (long)bytesOf(value)));
            }
        }
        catch (Exception error)
        {
            Evict(ids);
            foreach (var pending in missing)
            {
                pending.Result.TrySetException(error);
            }
        }
    }

    /// <summary>Looks an entry up, and moves it to the recent generation.</summary>
    private Task<T>? Find(NodeId id)
    {
        if (_recent.TryGetValue(id, out var entry))
        {
            return entry;
        }

        if (_older.Remove(id, out entry))
        {
            _recent[id] = entry;
            AddToRecentBytes(entry.IsCompletedSuccessfully ? bytesOf(entry.Result) : 0);
        }

        return entry;
    }

    private void AddToRecentBytes(long bytes)
    {
        _recentBytes += bytes;
        if (_recentBytes > budgetBytes / 2)
        {
            _older = _recent;
            _recent = [];
            _recentBytes = 0;
        }
    }

    private sealed record PendingLoad(NodeId Id)
    {
        public TaskCompletionSource<T> Result { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
