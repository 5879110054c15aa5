using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Accounts;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Indexing.Accounts;

/// <summary>Applies what happens to whole accounts: a new status, new labels, and no longer being needed.</summary>
internal sealed class AccountHandler(QueryDb db, ShareDeriver shares, LinkReviser reviser)
    : IHandler<AccountChanged>, IHandler<VisibilityChanged>, IHandler<AccountReleased>
{
    public async Task HandleAsync(IReadOnlyList<AccountChanged> events, CancellationToken cancellation)
    {
        foreach (var change in events.Where(change => change.Change != AccountChange.Identity))
        {
            await ShareLock.RunAsync(db, locked => ChangeStatusAsync(locked, change, cancellation), cancellation);
        }
    }

    public Task HandleAsync(IReadOnlyList<VisibilityChanged> events, CancellationToken cancellation) =>
        ShareLock.RunAsync(db, locked => ChangeRestrictionsAsync(locked, events, cancellation), cancellation);

    public Task HandleAsync(IReadOnlyList<AccountReleased> events, CancellationToken cancellation) =>
        ShareLock.RunAsync(db, locked => ReleaseAsync(locked, events, cancellation), cancellation);

    private async Task ChangeStatusAsync(ShareLock locked, AccountChanged change, CancellationToken cancellation)
    {
        var id = AccountId.Of(change.Did);
        var stored = await db.Accounts.AsNoTracking().SingleOrDefaultAsync(account => account.Id == id, cancellation);
        var status = (stored?.Status ?? default).Apply(change);
        await db.ExecuteAsync(
            $"""
            INSERT INTO accounts (id, did, is_inactive, status_at, erased_at)
            VALUES ({id}, {change.Did}, {status.IsInactive}, {status.ChangedAt}, {status.ErasedAt})
            ON CONFLICT (id) DO UPDATE
            SET is_inactive = excluded.is_inactive, status_at = excluded.status_at, erased_at = excluded.erased_at
            """,
            cancellation);
        locked.NoteChanged([id]);

        if (change.Change == AccountChange.Deleted)
        {
            var erased = await db.QueryAsync<PostId>(
                $"""
                DELETE FROM posts post USING accounts author
                WHERE author.id = {id} AND post.author_id = {id}
                    AND {AccountStatus.HasErasedSql("author.erased_at", "post.created_at")}
                RETURNING post.id
                """,
                cancellation);
            await reviser.WithdrawAsync(locked, erased, cancellation);
        }
    }

    private async Task ChangeRestrictionsAsync(
        ShareLock locked, IReadOnlyList<VisibilityChanged> events, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(events
            .OrderByDescending(change => change.Version)
            .DistinctBy(change => change.Did)
            .Select(change => new
            {
                Id = AccountId.Of(change.Did),
                change.Did,
                change.Restrictions,
                RestrictionsVersion = change.Version,
            }));
        var changed = await db.QueryAsync<AccountId>(
            $"""
            INSERT INTO accounts AS stored ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (id) DO UPDATE SET {rows.SetAllExcept("id", "did")}
            WHERE excluded.restrictions_version > stored.restrictions_version
            RETURNING id
            """,
            cancellation);
        locked.NoteChanged(changed);
    }

    /// <summary>
    /// Takes the accounts' shares away. A post that someone else reposts or quotes is kept, as if it had only been
    /// looked up, because their share depends on its links.
    /// </summary>
    private async Task ReleaseAsync(
        ShareLock locked, IReadOnlyList<AccountReleased> events, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(events.Select(release => new { Id = AccountId.Of(release.Did), release.At }));
        var released = await db.QueryAsync<PostId>(
            $"""
            UPDATE posts post SET is_witnessed = false FROM {rows} AS released
            WHERE post.author_id = released.id AND post.created_at <= released.at
                AND post.kind <> {ShareKind.Save} AND NOT post.is_deleted
            RETURNING post.id
            """,
            cancellation);
        await shares.DeriveAsync(locked, released, cancellation);
        await db.ExecuteAsync(
            $"""
            DELETE FROM posts post
            WHERE id = ANY({released}) AND NOT EXISTS (SELECT FROM posts WHERE subject_id = post.id)
            """,
            cancellation);
    }
}
