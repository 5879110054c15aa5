using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>
/// Decides which links' pages are fetched. Most links are shared once, by a distant account, and are never shown, so
/// such a link waits until it is.
/// </summary>
internal sealed class PreviewQueue(QueryDb db, WorkSignal<PreviewWorker> worker, TimeProvider clock)
{
    /// <summary>
    /// Queues the newly shared links that are likely to be shown, or to add to one that is. A poster can put anything
    /// on a card, so a link with two sharers is checked against its page even if it has a title.
    /// </summary>
    /// <param name="inFeeds">Those of the links whose posts are in somebody's feed.</param>
    public async Task AddSharedAsync(ShareLock locked, LinkId[] links, LinkId[] inFeeds, CancellationToken cancellation)
    {
        if (links.Length == 0)
        {
            return;
        }

        // OFFSET 0 has the link's own shares read. Without it, min and max would walk the index of all accounts.
        var queued = await db.ExecuteAsync(
            $"""
            UPDATE links link SET preview_due_at = {clock.GetUtcNow()}
            WHERE id = ANY({links}) AND NOT is_fetched AND preview_due_at IS NULL
                AND ((title IS NULL AND id = ANY({inFeeds}))
                    OR site = ANY({Shorteners.Sites})
                    OR site = {BlueskyAddresses.Site}
                    OR (SELECT min(account_id) <> max(account_id)
                        FROM (SELECT account_id FROM shares WHERE link_id = link.id OFFSET 0) sharers))
            """,
            cancellation);
        if (queued > 0)
        {
            locked.Transaction.SignalAfterCommit(worker);
        }
    }

    /// <summary>Queues those links of a page that have no title yet. It never waits for a writer.</summary>
    public async Task AddShownAsync(IEnumerable<StoredLink> shown, CancellationToken cancellation)
    {
        var untitled = shown.Where(link => link is { Card.Title: null, IsFetched: false, PreviewDueAt: null })
            .Select(link => link.Id)
            .ToArray();
        if (untitled.Length == 0)
        {
            return;
        }

        await db.ExecuteAsync(
            SqlText.PreferIndexes(
                $"""
                UPDATE links SET preview_due_at = {clock.GetUtcNow()} WHERE id = ANY(ARRAY(
                    SELECT id FROM links WHERE id = ANY({untitled}) AND NOT is_fetched AND preview_due_at IS NULL
                    FOR UPDATE SKIP LOCKED))
                """),
            cancellation);
        worker.Set();
    }
}
