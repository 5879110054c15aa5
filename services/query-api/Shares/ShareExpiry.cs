using System.Runtime.CompilerServices;
using Weir.Contracts.Messages;
using Weir.Shared.Retention;

namespace Weir.QueryApi.Shares;

/// <summary>Shares expire, except a popular link's. Posts, links and accounts then go once nothing that is left needs them.</summary>
internal sealed class ShareExpiry(QueryDb db, ShareDeriver shares) : IExpiry
{
    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var request = purge.Request;
        var popular = await db.QueryAsync<long>(
            $"SELECT link_id FROM shares GROUP BY link_id HAVING count(DISTINCT account_id) >= {request.PopularSharers}", cancellation);
        var kept = await KeptLinksAsync(request, [.. popular], cancellation);
        var popularCutoff = request.PopularCutoff ?? DateTimeOffset.MinValue;

        // These name the one definition of an expired share, so that a dry run counts what a real run would delete.
        const string Expired = "(shares.shared_at < {0} AND (shares.shared_at < {1} OR shares.link_id NOT IN (SELECT unnest({2}))))";
        FormattableString Sql(string sql) => FormattableStringFactory.Create(sql, request.Cutoff, popularCutoff, kept);

        if (request.DryRun)
        {
            await purge.DeleteAsync("shares", Sql(Expired), cancellation);
        }
        else
        {
            await purge.RepeatAsync("shares", () => DeleteSharesAsync(
                Sql($"""
                    DELETE FROM shares WHERE ctid = ANY(ARRAY(SELECT ctid FROM shares WHERE {Expired} LIMIT {Purge.BatchSize}))
                    RETURNING account_id
                    """),
                cancellation));
        }

        // A post stays for its own shares, and for those of the posts that point at it, directly or through one other.
        const string Stays = $"kept_from >= {{0}} OR id IN (SELECT post_id FROM shares WHERE NOT {Expired})";
        await purge.DeleteAsync(
            "posts",
            Sql($$"""
                kept_from < {0} AND NOT EXISTS (
                    SELECT FROM (SELECT id, subject_id FROM posts WHERE {{Stays}}) staying
                    LEFT JOIN posts subject ON subject.id = staying.subject_id,
                    LATERAL (VALUES (staying.id), (staying.subject_id), (subject.subject_id)) AS needed (id)
                    WHERE needed.id = posts.id)
                """),
            cancellation);
        await purge.DeleteAsync(
            "links",
            Sql($$"""
                seen_at < {0} AND NOT is_saved
                AND NOT EXISTS (SELECT FROM shares WHERE link_id = links.id AND NOT {{Expired}})
                AND NOT EXISTS (SELECT FROM (SELECT unnest(link_ids) AS id FROM posts) named WHERE named.id = links.id)
                AND NOT EXISTS (SELECT FROM links alias WHERE alias.merged_into = links.id)
                """),
            cancellation);

        // An inactive or restricted account's row is what keeps it hidden. Taking turns with the writers keeps a new post's author.
        FormattableString unneeded = $"""
            restrictions = 0 AND (NOT is_inactive OR erased_at < {request.Cutoff})
            AND coalesce(greatest(status_at, CASE WHEN owner_id IS NULL THEN mastodon_at END) < {request.Cutoff}, true)
            AND NOT EXISTS (SELECT FROM posts WHERE author_id = accounts.id)
            """;
        await db.ChangeSharesAsync(() => purge.DeleteAsync("accounts", unneeded, cancellation), cancellation);
    }

    /// <summary>The links that are popular or in their grace. A real run also starts the grace of those that have just fallen.</summary>
    private async Task<long[]> KeptLinksAsync(PurgeRequested request, long[] popular, CancellationToken cancellation)
    {
        var graceEnd = request.AsOf + request.PopularGrace;
        if (!request.DryRun)
        {
            await db.ChangeSharesAsync(
                () => db.ExecuteAsync(
                    $"""
                    UPDATE links SET kept_until = {graceEnd} WHERE kept_until = 'infinity' AND id NOT IN (SELECT unnest({popular}));
                    UPDATE links SET kept_until = 'infinity' WHERE id = ANY({popular}) AND kept_until IS DISTINCT FROM 'infinity'
                    """,
                    cancellation),
                cancellation);
        }

        var kept = await db.QueryAsync<long>(
            $"SELECT id FROM links WHERE least(kept_until, {graceEnd}) > {request.AsOf} AND kept_until IS NOT NULL", cancellation);
        return [.. popular.Union(kept)];
    }

    private async Task<int> DeleteSharesAsync(FormattableString batch, CancellationToken cancellation)
    {
        List<long> accounts = [];
        await db.ChangeSharesAsync(
            async () => await shares.NoteChangeAsync(accounts = await db.QueryAsync<long>(batch, cancellation), cancellation),
            cancellation);
        return accounts.Count;
    }
}
