using System.Collections.Concurrent;
using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Filter;

/// <summary>This process's copy of the DID filter. Reading it takes no lock and allocates nothing.</summary>
internal sealed class FilterMirror(CitedAuthors cited)
{
    private readonly TaskCompletionSource _asked = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _loaded = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile Table _table = new();

    /// <summary>Completes once Redis has been asked for the filter, whether or not it had one.</summary>
    public Task Asked => _asked.Task;

    /// <summary>Completes once there is a filter, which may be empty.</summary>
    public Task Loaded => _loaded.Task;

    public FilterVersion? Version { get; private set; }

    public int Count => _table.Tiers.Count;

    public IEnumerable<FilterEntry> Entries => _table.Tiers.Select(entry => new FilterEntry(entry.Key, entry.Value));

    public FilterTier TierOf(ReadOnlySpan<char> did) => _table.TierOf(did);

    /// <summary>
    /// Asks Redis what has changed. If Redis has lost the filter, the copy stands until the crawler has written it again.
    /// </summary>
    public async Task RefreshAsync(DidFilterStore store)
    {
        if (await store.VersionAsync() is { } current && current != Version)
        {
            if (Version is { } mirrored && await store.ChangesAsync(mirrored, current) is { } changes)
            {
                cited.Keep(changes.Where(change => change.Tier == FilterTier.None).Select(change => change.Did));
                _table.Apply(changes);
                Version = current;
            }
            else
            {
                await ReloadAsync(store, current);
            }
        }

        _asked.TrySetResult();
    }

    private async Task ReloadAsync(DidFilterStore store, FilterVersion before)
    {
        var table = new Table();
        await foreach (var entry in store.ReadAllAsync())
        {
            table.Apply([entry]);
        }

        // The read is not atomic. It counts only if the log tells what changed while it ran.
        if (await store.VersionAsync() is { } after && (after == before ? [] : await store.ChangesAsync(before, after)) is { } changes)
        {
            table.Apply(changes);
            cited.Keep(Entries.Select(entry => entry.Did).Where(did => !table.Tiers.ContainsKey(did)));
            (_table, Version) = (table, after);
            _loaded.TrySetResult();
        }
    }

    private sealed class Table
    {
        private readonly ConcurrentDictionary<string, FilterTier>.AlternateLookup<ReadOnlySpan<char>> _bySpan;
        private readonly Prefilter _prefilter = new();

        public Table() => _bySpan = Tiers.GetAlternateLookup<ReadOnlySpan<char>>();

        public ConcurrentDictionary<string, FilterTier> Tiers { get; } = new(concurrencyLevel: 1, capacity: 1024, StringComparer.Ordinal);

        public FilterTier TierOf(ReadOnlySpan<char> did) =>
            _prefilter.MayContain(did) && _bySpan.TryGetValue(did, out var tier) ? tier : FilterTier.None;

        public void Apply(IEnumerable<FilterEntry> changes)
        {
            foreach (var (did, tier) in changes)
            {
                if (tier == FilterTier.None)
                {
                    Tiers.TryRemove(did, out _);
                }
                else
                {
                    _prefilter.Add(did);
                    Tiers[did] = tier;
                }
            }
        }
    }
}
