using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Graph.Similarity;
using Weir.Shared.Retention;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>Purges the lists, records, profiles and hashed embeddings that no member needs any more.</summary>
internal sealed class CrawlExpiry(CrawlerDb db, FollowListWriter lists, EmbeddingWriter embeddings) : IExpiry
{
    /// <summary>
    /// The SQL condition for a row of <c>accounts</c> that nothing refers to. A restricted account always stays,
    /// because other services have cached its restrictions and only this row's next change can lift them.
    /// </summary>
    public static FormattableString IsUnneededAccount =>
        $"""
        labelled = 0 AND NOT hide_from_recommendations
        AND NOT EXISTS (SELECT FROM (
                SELECT unnest(followed) AS id FROM follow_lists UNION ALL SELECT unnest(followed) FROM crawl_pages
                UNION ALL SELECT id FROM members UNION ALL SELECT id FROM watched_accounts) listed
            WHERE listed.id = accounts.id)
        """;

    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var cutoff = purge.Request.Cutoff;
        purge.Count("follow_lists", await lists.UntrackedLists.CountAsync(cancellation));
        if (!purge.Request.DryRun)
        {
            await db.InTransactionAsync(
                transaction => lists.DropUntrackedAsync(transaction, cancellation), cancellation);
            await DeleteOrphanedEmbeddingsAsync(cancellation);
        }

        await purge.DeleteAsync("network_entries", $"true", cancellation);
        await purge.DeleteAsync("graph_records", $"is_deleted AND received_at < {cutoff}", cancellation);
        await purge.DeleteAsync(
            "accounts",
            $"""
            greatest(profile_read_at, profile_due_at, changed_at, renamed_at, declared_at) < {cutoff}
            AND {IsUnneededAccount}
            """,
            cancellation);
    }

    private async Task DeleteOrphanedEmbeddingsAsync(CancellationToken cancellation)
    {
        var orphans = await db.Embeddings
            .Where(embedding => embedding.Space == EmbeddingSpace.HashedCreator && embedding.Vector != null)
            .Where(embedding => !db.FollowLists.Any(list => list.AccountId == embedding.Id))
            .Select(embedding => embedding.Name)
            .ToListAsync(cancellation);
        foreach (var did in orphans)
        {
            await db.InTransactionAsync(
                transaction => embeddings.PutAsync(transaction, EmbeddingSpace.HashedCreator, did, null, cancellation),
                cancellation);
        }
    }
}
