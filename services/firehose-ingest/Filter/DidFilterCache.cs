using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Filter;

/// <summary>
/// This process's cache of the DID filter, which network-crawler keeps in Redis. The filter
/// says whose frames Weir wants. Every frame is checked against it, so reading takes no lock
/// and allocates nothing.
/// </summary>
internal sealed class DidFilterCache(CitedAuthorCache citedAuthors)
{
    private readonly TaskCompletionSource _firstRefresh = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _loaded = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private volatile DidTierTable _table = new();

    /// <summary>
    /// Completes once Redis has been asked for the filter, whether or not it had one.
    /// </summary>
    public Task FirstRefresh => _firstRefresh.Task;

    /// <summary>Completes once a filter has been loaded, which may be an empty one.</summary>
    public Task Loaded => _loaded.Task;

    /// <summary>The version of the cached filter, or null until one has been loaded.</summary>
    public FilterVersion? Version { get; private set; }

    public int Count => _table.Count;

    public int InnerCount => _table.InnerCount;

    /// <summary>A value that stays equal for as long as the inner tier stays the same.</summary>
    public (DidTierTable Table, long Changes) InnerVersion => (_table, _table.InnerChanges);

    public IEnumerable<FilterEntry> Entries => _table.Entries;

    public FilterTier TierOf(ReadOnlySpan<char> did) => _table.TierOf(did);

    /// <summary>
    /// Brings the cache up to date. If Redis has lost the filter, the cache stays as it is
    /// until the crawler has written the filter again.
    /// </summary>
    public async Task RefreshAsync(DidFilterStore store)
    {
        if (await store.VersionAsync() is { } latest && latest != Version)
        {
            var isUpToDate = await TryApplyChangesAsync(store, latest);
            if (!isUpToDate)
            {
                await ReloadAsync(store, latest);
            }
        }

        _firstRefresh.TrySetResult();
    }

    /// <returns>
    /// False if nothing is cached yet, or if the change log does not reach back to the cached
    /// version.
    /// </returns>
    private async Task<bool> TryApplyChangesAsync(DidFilterStore store, FilterVersion latest)
    {
        if (Version is not { } cached || await store.ChangesAsync(cached, latest) is not { } changes)
        {
            return false;
        }

        // Weir still holds posts of the accounts that leave, so it must go on hearing their
        // deletions.
        var removed = changes.Where(change => change.Tier == FilterTier.None);
        citedAuthors.AddUnsaved(removed.Select(change => change.Did));
        _table.Apply(changes);
        Version = latest;
        return true;
    }

    private async Task ReloadAsync(DidFilterStore store, FilterVersion versionBefore)
    {
        var table = new DidTierTable();
        await foreach (var entry in store.ReadAllAsync())
        {
            table.Apply([entry]);
        }

        // The filter may have changed while it was being read. If those changes cannot be
        // fetched, the new table is discarded and the next refresh starts again.
        if (await store.VersionAsync() is not { } versionAfter)
        {
            return;
        }

        if (versionAfter != versionBefore)
        {
            if (await store.ChangesAsync(versionBefore, versionAfter) is not { } changes)
            {
                return;
            }

            table.Apply(changes);
        }

        var removed = Entries.Where(entry => table.TierOf(entry.Did) == FilterTier.None);
        citedAuthors.AddUnsaved(removed.Select(entry => entry.Did));
        _table = table;
        Version = versionAfter;
        _loaded.TrySetResult();
    }
}
