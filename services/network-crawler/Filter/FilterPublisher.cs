using Weir.Shared.Coordination;

namespace Weir.NetworkCrawler.Filter;

/// <summary>
/// Keeps the filter in Redis equal to what PostgreSQL says. Replicas take turns, so that an older tier never overwrites a newer.
/// </summary>
internal sealed class FilterPublisher(CrawlerDb db, FilterTiers tiers, DidFilterStore store, FilterPublisher.Progress progress) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        // After a start, Redis may hold the filter of another database, as when a backup was restored. If its version has gone
        // backwards, Redis has itself come back from an old snapshot.
        var version = await store.VersionAsync();
        var isSuspect = version is not { } current
            || progress.Seen is not { } seen
            || (current.Epoch == seen.Epoch && current.Step < seen.Step);
        if (isSuspect || await db.FilterChanges.AnyAsync(cancellation))
        {
            await db.InTransactionAsync(() => PublishAsync(isSuspect, cancellation), cancellation);
            version = await store.VersionAsync();
        }

        progress.Seen = version;
        return false;
    }

    private async Task PublishAsync(bool rewrite, CancellationToken cancellation)
    {
        await db.LockAsync("filter", cancellation);
        var changed = await db.QueryAsync<string>(
            $"WITH taken AS (DELETE FROM filter_changes RETURNING dids) SELECT DISTINCT unnest(dids) FROM taken", cancellation);
        if (rewrite || !await store.ApplyAsync(await tiers.OfAsync([.. changed], cancellation)))
        {
            await store.ReplaceAsync(await tiers.AllAsync(cancellation));
        }
    }

    internal sealed class Progress
    {
        public FilterVersion? Seen { get; set; }
    }
}
