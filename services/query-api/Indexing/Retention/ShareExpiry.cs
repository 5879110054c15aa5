using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;
using Weir.Shared.Retention;

namespace Weir.QueryApi.Indexing.Retention;

/// <summary>
/// The indexing module's part of a purge. Old shares expire, except those of a popular link. Posts, links and
/// accounts then go once nothing that is left needs them.
/// </summary>
internal sealed class ShareExpiry(QueryDb db, SavedLinks savedLinks) : IExpiry
{
    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var request = purge.Request;
        var popularLinks = await FindPopularLinksAsync(request, cancellation);
        var popularCutoff = request.PopularCutoff ?? DateTimeOffset.MinValue;

        // The later steps use this condition too, so that a dry run counts what a real run would delete.
        FormattableString shareIsExpired = $"""
            (shares.shared_at < {request.Cutoff}
                AND (shares.shared_at < {popularCutoff} OR shares.link_id NOT IN (SELECT unnest({popularLinks}))))
            """;

        await DeleteSharesAsync(purge, shareIsExpired, cancellation);
        await DeletePostsAsync(purge, shareIsExpired, cancellation);
        await DeleteLinksAsync(purge, shareIsExpired, cancellation);
        await DeleteAccountsAsync(purge, cancellation);
    }

    /// <summary>
    /// A post stays for its own shares, and for those of posts that point at it, directly or through another.
    /// </summary>
    private static Task DeletePostsAsync(
        Purge purge, FormattableString shareIsExpired, CancellationToken cancellation) =>
        purge.DeleteAsync(
            "posts",
            $"""
            kept_from < {purge.Request.Cutoff} AND NOT EXISTS (
                SELECT
                FROM (
                    SELECT id, subject_id FROM posts
                    WHERE kept_from >= {purge.Request.Cutoff}
                        OR id IN (SELECT post_id FROM shares WHERE NOT {shareIsExpired})) staying
                LEFT JOIN posts subject ON subject.id = staying.subject_id,
                LATERAL (VALUES (staying.id), (staying.subject_id), (subject.subject_id)) AS needed (id)
                WHERE needed.id = posts.id)
            """,
            cancellation);

    /// <summary>
    /// Returns the links that are popular or in their period of grace. A real run also starts the grace of the links
    /// that have just stopped being popular.
    /// </summary>
    private async Task<LinkId[]> FindPopularLinksAsync(PurgeRequested request, CancellationToken cancellation)
    {
        var popular = await db.QueryAsync<LinkId>(
            $"""
            SELECT link_id FROM shares
            GROUP BY link_id HAVING count(DISTINCT account_id) >= {request.PopularSharers}
            """,
            cancellation);

        var graceEnd = request.AsOf + request.PopularGrace;
        if (!request.DryRun)
        {
            FormattableString update = $"""
                UPDATE links SET kept_until = {graceEnd}
                WHERE kept_until = 'infinity' AND id NOT IN (SELECT unnest({popular}));
                UPDATE links SET kept_until = 'infinity'
                WHERE id = ANY({popular}) AND kept_until IS DISTINCT FROM 'infinity'
                """;
            await ShareLock.RunAsync(db, _ => db.ExecuteAsync(update, cancellation), cancellation);
        }

        var inGrace = await db.QueryAsync<LinkId>(
            $"SELECT id FROM links WHERE kept_until IS NOT NULL AND least(kept_until, {graceEnd}) > {request.AsOf}",
            cancellation);
        return [.. popular.Union(inGrace)];
    }

    private async Task DeleteSharesAsync(Purge purge, FormattableString isExpired, CancellationToken cancellation)
    {
        if (purge.Request.DryRun)
        {
            await purge.DeleteAsync("shares", isExpired, cancellation);
            return;
        }

        await purge.RepeatAsync("shares", async () =>
        {
            List<AccountId> sharers = [];
            await ShareLock.RunAsync(
                db,
                async locked =>
                {
                    sharers = await db.QueryAsync<AccountId>(
                        $"""
                        DELETE FROM shares
                        WHERE ctid = ANY(ARRAY(SELECT ctid FROM shares WHERE {isExpired} LIMIT {Purge.BatchSize}))
                        RETURNING account_id
                        """,
                        cancellation);
                    locked.NoteChanged(sharers);
                },
                cancellation);
            return sharers.Count;
        });
    }

    private async Task DeleteLinksAsync(Purge purge, FormattableString shareIsExpired, CancellationToken cancellation)
    {
        if (!purge.Request.DryRun)
        {
            await savedLinks.ReleaseUnsavedAsync(purge.Request.Cutoff, cancellation);
        }

        await purge.DeleteAsync(
            "links",
            $"""
            seen_at < {purge.Request.Cutoff} AND NOT is_saved
            AND NOT EXISTS (SELECT FROM shares WHERE link_id = links.id AND NOT {shareIsExpired})
            AND NOT EXISTS (SELECT FROM (SELECT unnest(link_ids) AS id FROM posts) named WHERE named.id = links.id)
            AND NOT EXISTS (SELECT FROM links alias WHERE alias.merged_into = links.id)
            AND NOT EXISTS (SELECT FROM links alias WHERE alias.leads_to = links.id)
            """,
            cancellation);
        await purge.DeleteAsync("pages", $"NOT EXISTS (SELECT FROM links WHERE id = pages.link_id)", cancellation);

        // The card that a link shows outlives its post, since a saved link needs it.
        await purge.DeleteAsync(
            "post_cards",
            $"""
            NOT EXISTS (SELECT FROM posts WHERE id = post_cards.post_id)
            AND NOT EXISTS (
                SELECT FROM links
                WHERE id = post_cards.link_id AND card_author_id = post_cards.author_id
                    AND (card_at = post_cards.created_at OR is_saved))
            """,
            cancellation);
        await purge.DeleteAsync(
            "member_cards", $"NOT EXISTS (SELECT FROM links WHERE id = member_cards.link_id)", cancellation);
    }

    private async Task DeleteAccountsAsync(Purge purge, CancellationToken cancellation)
    {
        // An inactive or restricted account's row is what keeps it hidden, and a recent time in a row voids late
        // events.
        var cutoff = purge.Request.Cutoff;
        FormattableString isUnneeded = $"""
            restrictions = 0
            AND (NOT is_inactive OR erased_at < {cutoff})
            AND (status_at IS NULL OR status_at < {cutoff})
            AND (mastodon_at IS NULL OR mastodon_at < {cutoff} OR owner_id IS NOT NULL)
            AND NOT EXISTS (SELECT FROM posts WHERE author_id = accounts.id)
            """;
        if (purge.Request.DryRun)
        {
            await purge.DeleteAsync("accounts", isUnneeded, cancellation);
            return;
        }

        // The search runs without the lock. Each batch then takes it briefly and checks again, so that the author of a
        // post that is being written is kept, and new posts never wait for more than one batch.
        await purge.RepeatAsync("accounts", async () =>
        {
            var batch = await db.QueryAsync<AccountId>(
                $"SELECT id FROM accounts WHERE {isUnneeded} LIMIT {Purge.BatchSize}", cancellation);
            FormattableString delete = $"DELETE FROM accounts WHERE id = ANY({batch}) AND {isUnneeded}";

            var deleted = 0;
            await ShareLock.RunAsync(
                db, async _ => deleted = await db.ExecuteAsync(delete, cancellation), cancellation);
            return deleted;
        });
    }
}
