using Weir.Contracts.Messages;
using Weir.QueryApi.Previews;

namespace Weir.QueryApi.Shares;

/// <summary>
/// A post shares its own links, those of the post that it points at, and those of the post that that one points at. Shares are worked
/// out again from the stored posts whenever one of the three changes, so the order in which they arrive makes no difference.
/// Needs <see cref="QueryDb.ChangeSharesAsync"/>.
/// </summary>
internal sealed class ShareDeriver(QueryDb db, WorkSignal<PreviewWorker> previews, TimeProvider clock)
{
    /// <param name="traces">The trace of each changed post, where it has one.</param>
    public async Task DeriveAsync(
        IReadOnlyList<long> changedPosts, CancellationToken cancellation, Dictionary<long, string?>? traces = null)
    {
        if (changedPosts.Count == 0)
        {
            return;
        }

        long[] changed = [.. changedPosts];
        long[] affected = [.. changed.Union(await db.QueryAsync<long>(
            $"""
            WITH once AS (SELECT id FROM posts WHERE subject_id = ANY({changed}))
            SELECT id FROM once UNION ALL SELECT id FROM posts WHERE subject_id = ANY(ARRAY(SELECT id FROM once))
            """,
            cancellation))];

        var before = await db.QueryAsync<long>($"DELETE FROM shares WHERE post_id = ANY({affected}) RETURNING account_id", cancellation);
        var after = await db.QueryAsync<Derived>(
            $"""
            WITH derived AS (
                SELECT DISTINCT ON (p.id, link_id) p.id AS post_id, coalesce(l.merged_into, l.id) AS link_id, p.author_id AS account_id,
                    p.created_at AS shared_at, CASE WHEN depth > 0 THEN s.author_id END AS via_id,
                    CASE WHEN depth > 1 THEN t.author_id END AS via_second_id, p.kind, coalesce(p.language, s.language) AS language,
                    p.restrictions | CASE depth WHEN 0 THEN 0 WHEN 1 THEN s.restrictions
                        ELSE s.restrictions | t.restrictions END AS restrictions,
                    p.is_signal
                FROM posts p
                LEFT JOIN LATERAL (SELECT * FROM posts WHERE id = p.subject_id LIMIT 1) s ON true
                LEFT JOIN LATERAL (SELECT * FROM posts WHERE id = s.subject_id LIMIT 1) t ON true,
                LATERAL (SELECT unnest(p.link_ids), 0 UNION ALL SELECT unnest(s.link_ids), 1 UNION ALL SELECT unnest(t.link_ids), 2)
                    AS named (id, depth),
                LATERAL (SELECT id, merged_into FROM links WHERE id = named.id LIMIT 1) l
                WHERE p.id = ANY({affected}) AND p.is_witnessed
                ORDER BY p.id, link_id, depth),
            stored AS (
                INSERT INTO shares (post_id, link_id, account_id, shared_at, via_id, via_second_id, kind, language, restrictions)
                SELECT post_id, link_id, account_id, shared_at, via_id, via_second_id, kind, language, restrictions FROM derived)
            SELECT post_id, link_id, account_id, shared_at,
                CASE WHEN is_signal THEN (SELECT did FROM accounts WHERE id = account_id) END AS signal_account,
                CASE WHEN is_signal THEN (SELECT canonical_url FROM links WHERE id = link_id) END AS signal_link
            FROM derived
            """,
            cancellation);

        await NoteChangeAsync([.. before, .. after.Select(share => share.AccountId)], cancellation);
        await QueuePreviewsAsync([.. after.Select(share => share.LinkId).Distinct()], cancellation);
        foreach (var share in after)
        {
            if (share is { SignalAccount: { } account, SignalLink: { } link })
            {
                db.Enqueue(new LinkShared(account, link, share.PostId, share.SharedAt) { Trace = traces?.GetValueOrDefault(share.PostId) });
            }
        }
    }

    /// <summary>Tells every replica's index to read these accounts again.</summary>
    public async Task NoteChangeAsync(IEnumerable<long> accounts, CancellationToken cancellation)
    {
        if (accounts.Distinct().ToArray() is { Length: > 0 } changed)
        {
            await db.ExecuteAsync($"INSERT INTO share_changes (account_ids) VALUES ({changed})", cancellation);
        }
    }

    // A poster can put anything on a card, so a link that is about to rank is checked against its page.
    private async Task QueuePreviewsAsync(long[] links, CancellationToken cancellation)
    {
        var queued = links.Length == 0 ? 0 : await db.ExecuteAsync(
            $"""
            UPDATE links l SET preview_due_at = {clock.GetUtcNow()}
            WHERE id = ANY({links}) AND NOT is_fetched AND preview_due_at IS NULL
                AND (title IS NULL OR site = ANY({Shorteners.Sites})
                    OR (SELECT min(account_id) <> max(account_id)
                        FROM (SELECT account_id FROM shares WHERE link_id = l.id OFFSET 0) sharers))
            """,
            cancellation);
        if (queued > 0)
        {
            db.RingAfterCommit(previews);
        }
    }

    private sealed record Derived(
        long PostId, long LinkId, long AccountId, DateTimeOffset SharedAt, string? SignalAccount, string? SignalLink);
}
