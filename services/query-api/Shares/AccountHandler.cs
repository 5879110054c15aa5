using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Shares;

internal sealed class AccountHandler(QueryDb db, ShareDeriver shares)
    : IHandler<AccountChanged>, IHandler<VisibilityChanged>, IHandler<AccountReleased>
{
    public async Task HandleAsync(IReadOnlyList<AccountChanged> events, CancellationToken cancellation)
    {
        foreach (var change in events.Where(change => change.Change != AccountChange.Identity))
        {
            await db.ChangeSharesAsync(() => ApplyAsync(change, cancellation), cancellation);
        }
    }

    public Task HandleAsync(IReadOnlyList<VisibilityChanged> events, CancellationToken cancellation) => db.ChangeSharesAsync(
        async () =>
        {
            var latest = events.OrderByDescending(change => change.Version).DistinctBy(change => change.Did).ToList();
            var changed = await db.QueryAsync<long>(
                $"""
                INSERT INTO accounts AS a (id, did, restrictions, restrictions_version)
                SELECT * FROM unnest({latest.Column(c => NameId.Of(c.Did))}, {latest.Column(c => c.Did)},
                    {latest.Column(c => (int)c.Restrictions)}, {latest.Column(c => c.Version)})
                ON CONFLICT (id) DO UPDATE SET restrictions = excluded.restrictions, restrictions_version = excluded.restrictions_version
                WHERE excluded.restrictions_version > a.restrictions_version
                RETURNING id
                """,
                cancellation);
            await shares.NoteChangeAsync(changed, cancellation);
        },
        cancellation);

    // A post that another account still points at stays, as if it had been looked up.
    public Task HandleAsync(IReadOnlyList<AccountReleased> events, CancellationToken cancellation) => db.ChangeSharesAsync(
        async () =>
        {
            var released = await db.QueryAsync<long>(
                $"""
                UPDATE posts p SET is_witnessed = false
                FROM unnest({events.Column(e => NameId.Of(e.Did))}, {events.Column(e => e.At)}) AS r (id, at)
                WHERE p.author_id = r.id AND p.created_at <= r.at AND p.kind <> {ShareKind.Save} AND NOT p.is_deleted RETURNING p.id
                """,
                cancellation);
            await shares.DeriveAsync(released, cancellation);
            await db.ExecuteAsync(
                $"DELETE FROM posts p WHERE id = ANY({released}) AND NOT EXISTS (SELECT FROM posts WHERE subject_id = p.id)", cancellation);
        },
        cancellation);

    private async Task ApplyAsync(AccountChanged change, CancellationToken cancellation)
    {
        var id = NameId.Of(change.Did);
        await db.ExecuteAsync(
            $"""
            INSERT INTO accounts AS a (id, did, is_inactive, status_at, erased_at)
            VALUES ({id}, {change.Did}, {change.Change != AccountChange.Restored}, {change.At},
                CASE WHEN {change.Change == AccountChange.Deleted} THEN {change.At} END)
            ON CONFLICT (id) DO UPDATE SET
                is_inactive = CASE WHEN (a.status_at, a.is_inactive) > (excluded.status_at, excluded.is_inactive)
                    THEN a.is_inactive ELSE excluded.is_inactive END,
                status_at = greatest(a.status_at, excluded.status_at), erased_at = greatest(a.erased_at, excluded.erased_at)
            """,
            cancellation);
        await shares.NoteChangeAsync([id], cancellation);

        if (change.Change == AccountChange.Deleted)
        {
            var erased = await db.QueryAsync<long>(
                $"DELETE FROM posts WHERE author_id = {id} AND created_at <= {change.At} RETURNING id", cancellation);
            await shares.DeriveAsync(erased, cancellation);
        }
    }
}
