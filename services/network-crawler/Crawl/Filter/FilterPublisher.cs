using Weir.Shared.Coordination;

namespace Weir.NetworkCrawler.Crawl.Filter;

/// <summary>
/// Keeps the DID filter in Redis equal to what PostgreSQL says. Replicas take turns under a lock, so that an
/// older tier never overwrites a newer one.
/// </summary>
internal sealed class FilterPublisher(
    CrawlerDb db, FilterTiers tiers, DidFilterStore store, FilterPublisher.Progress progress) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        // After a start, Redis may hold the filter of another database, as when a backup was restored. If its
        // version has gone backwards, Redis has itself come back from an old snapshot.
        var version = await store.VersionAsync();
        var needsRewrite = version is not { } current
            || progress.Seen is not { } seen
            || (current.Epoch == seen.Epoch && current.Step < seen.Step);
        if (needsRewrite || await db.FilterChanges.AnyAsync(cancellation))
        {
            await db.InTransactionAsync(
                transaction => PublishAsync(transaction, needsRewrite, cancellation), cancellation);
            version = await store.VersionAsync();
        }

        progress.Seen = version;
        return false;
    }

    private async Task PublishAsync(Transaction transaction, bool needsRewrite, CancellationToken cancellation)
    {
        await transaction.LockAsync("filter", cancellation);
        var changed = await db.QueryAsync<string>(
            $"WITH taken AS (DELETE FROM filter_changes RETURNING dids) SELECT DISTINCT unnest(dids) FROM taken",
            cancellation);
        if (!needsRewrite)
        {
            var wasApplied = await store.ApplyAsync(await tiers.OfAsync([.. changed], cancellation));
            needsRewrite = !wasApplied;
        }

        if (needsRewrite)
        {
            await store.ReplaceAsync(await tiers.AllAsync(cancellation));
        }
    }

    /// <summary>Remembers between steps which version of the filter this replica last saw.</summary>
    internal sealed class Progress
    {
        public FilterVersion? Seen { get; set; }
    }
}
