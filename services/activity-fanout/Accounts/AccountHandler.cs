using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Saves;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.ActivityFanout.Accounts;

/// <summary>
/// Hides, restores and erases an account's activities. Hiding changes only the account's row, which every read checks.
/// </summary>
internal sealed class AccountHandler(FanoutDb db, SaveWriter saves, ActivityWriter writer)
    : IHandler<AccountChanged>, IHandler<AccountErased>, IHandler<AccountReleased>
{
    public async Task HandleAsync(IReadOnlyList<AccountChanged> events, CancellationToken cancellation)
    {
        foreach (var change in events.Where(change => change.Change != AccountChange.Identity))
        {
            await db.InTransactionAsync(transaction => ApplyAsync(transaction, change, cancellation), cancellation);
        }
    }

    public async Task HandleAsync(IReadOnlyList<AccountErased> events, CancellationToken cancellation)
    {
        foreach (var erasure in events)
        {
            await db.InTransactionAsync(transaction => ForgetAsync(transaction, erasure, cancellation), cancellation);
        }
    }

    public async Task HandleAsync(IReadOnlyList<AccountReleased> events, CancellationToken cancellation)
    {
        // Most of a removed member's network is in the second degree, and has nothing stored here.
        var ids = events.Select(account => TargetId.OfAccount(account.Did)).ToArray();
        var known = await db.Targets
            .Where(target => ids.Contains(target.Id))
            .Select(target => target.Id)
            .ToHashSetAsync(cancellation);
        foreach (var account in events.Where(account => known.Contains(TargetId.OfAccount(account.Did))))
        {
            await db.InTransactionAsync(transaction => ReleaseAsync(transaction, account, cancellation), cancellation);
        }
    }

    private async Task ApplyAsync(Transaction transaction, AccountChanged change, CancellationToken cancellation)
    {
        var id = AccountId.Of(change.Did);
        var locked = await LockedTargets.TakeAsync(db, transaction, [id], cancellation);
        var status = locked[id].Status.Apply(change);
        await db.ExecuteAsync(
            $"""
            UPDATE targets
            SET is_hidden = {status.IsInactive}, status_at = {status.ChangedAt}, erased_until = {status.ErasedAt}
            WHERE id = {id}
            """,
            cancellation);
        if (change.Change == AccountChange.Deleted)
        {
            var changes = await EraseAsync(locked, id, change.At.AsStored(), cancellation);
            await writer.ApplyAsync(locked, changes, cancellation);
        }
    }

    /// <summary>Erases the account's activities and every row that names it, and leaves it free to be used.</summary>
    private async Task ForgetAsync(Transaction transaction, AccountErased erasure, CancellationToken cancellation)
    {
        var id = AccountId.Of(erasure.Account);
        var locked = await LockedTargets.TakeAsync(db, transaction, [id], cancellation);
        await db.ExecuteAsync(
            $"""
            DELETE FROM collaborators WHERE did = {erasure.Account};
            UPDATE collections SET owner = '', is_from_member = false WHERE owner = {erasure.Account};
            DELETE FROM member_days WHERE member_id = {id}
            """,
            cancellation);
        var changes = await EraseAsync(locked, id, erasure.At.AsStored(), cancellation);
        var anonymous = changes.ConvertAll(
            change => change with { IsAnonymous = change.After is null && change.Before?.ActorId == id });
        await writer.ApplyAsync(locked, anonymous, cancellation);
    }

    private async Task<List<ActivityChange>> EraseAsync(
        LockedTargets locked, AccountId id, DateTimeOffset until, CancellationToken cancellation)
    {
        var posts = await PostsOf(id, until).ToListAsync(cancellation);
        var additions = await AdditionsOf(id, until).ToListAsync(cancellation);
        var changes = await saves.ReplaceAsync(locked, before: additions, after: [], cancellation);
        changes.AddRange(posts.Select(post => new ActivityChange(Before: post, After: null)));
        return changes;
    }

    /// <summary>Removes what Bluesky brought of an account that nobody needs. What an app wrote for it stays.</summary>
    private async Task ReleaseAsync(Transaction transaction, AccountReleased account, CancellationToken cancellation)
    {
        var id = AccountId.Of(account.Did);
        var targetId = TargetId.OfAccount(account.Did);
        var releasedAt = account.At.AsStored();
        var locked = await LockedTargets.TakeAsync(db, transaction, [targetId], cancellation);
        var isFollowedAgain = await db.Follows.AnyAsync(
            follow => follow.TargetId == targetId && follow.IsActive && follow.ChangedAt > releasedAt, cancellation);
        if (isFollowedAgain)
        {
            return;
        }

        var cards = await AdditionsOf(id, releasedAt)
            .Where(addition => addition.Kind == AdditionKind.Card || addition.Kind == AdditionKind.CollectionEntry)
            .ToListAsync(cancellation);
        var changes = await saves.ReplaceAsync(locked, before: cards, after: [], cancellation);

        // A post that someone else reposted or quoted is still needed for its text.
        var posts = await PostsOf(id, releasedAt)
            .Select(post => new
            {
                Row = post,
                IsNeeded = db.Activities.Any(other => other.SubjectId == post.Id && other.ActorId != id),
            })
            .ToListAsync(cancellation);
        foreach (var post in posts)
        {
            changes.Add(new ActivityChange(post.Row, post.IsNeeded ? post.Row with { IsShown = false } : null));
        }

        await writer.ApplyAsync(locked, changes, cancellation);
    }

    private IQueryable<ActivityRow> PostsOf(AccountId actorId, DateTimeOffset until) => db.Activities
        .Where(row => row.ActorId == actorId && row.CreatedAt <= until)
        .Where(row => row.Kind != ActivityKind.Save && !row.IsDeleted);

    private IQueryable<Addition> AdditionsOf(AccountId actorId, DateTimeOffset until) => db.Additions
        .Where(addition => addition.ActorId == actorId && addition.CreatedAt <= until && !addition.IsRemoved);
}
