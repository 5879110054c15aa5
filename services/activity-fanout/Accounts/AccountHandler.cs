using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Saves;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.ActivityFanout.Accounts;

/// <summary>Hides, restores and erases an account's activities. Hiding moves nothing: reads look at the account.</summary>
internal sealed class AccountHandler(FanoutDb db, SaveWriter saves, ActivityWriter writer)
    : IHandler<AccountChanged>, IHandler<AccountReleased>
{
    public async Task HandleAsync(IReadOnlyList<AccountChanged> events, CancellationToken cancellation)
    {
        foreach (var change in events.Where(change => change.Change != AccountChange.Identity))
        {
            await db.InTransactionAsync(() => ApplyAsync(change, cancellation), cancellation);
        }
    }

    public async Task HandleAsync(IReadOnlyList<AccountReleased> events, CancellationToken cancellation)
    {
        // Most of a removed member's network is second degree, and has nothing here.
        var released = events.Column(account => Target.OfAccount(account.Did));
        var known = await db.Targets.Where(target => released.Contains(target.Id)).Select(target => target.Id).ToHashSetAsync(cancellation);
        foreach (var account in events.Where(account => known.Contains(Target.OfAccount(account.Did))))
        {
            await db.InTransactionAsync(() => ReleaseAsync(account, cancellation), cancellation);
        }
    }

    private async Task ApplyAsync(AccountChanged change, CancellationToken cancellation)
    {
        var (id, at, hides) = (Target.OfAccount(change.Did), change.At.AsStored(), change.Change != AccountChange.Restored);
        var locked = await LockedTargets.TakeAsync(db, [id], cancellation);

        // At one time, hiding wins, whichever comes first.
        await db.ExecuteAsync(
            $"""
            UPDATE targets SET is_hidden = {hides}, status_at = {at}
            WHERE id = {id} AND (status_at IS NULL OR ({at}, {hides}) > (status_at, is_hidden))
            """,
            cancellation);
        if (change.Change == AccountChange.Deleted)
        {
            await db.ExecuteAsync($"UPDATE targets SET erased_until = greatest(erased_until, {at}) WHERE id = {id}", cancellation);
            var posts = await PostsOf(id, at).ToListAsync(cancellation);
            var changes = await saves.ReplaceAsync(await AdditionsOf(id, at).ToListAsync(cancellation), [], locked, cancellation);
            await writer.ApplyAsync([.. changes, .. posts.Select(post => new ActivityChange(post, null))], locked, cancellation);
        }
    }

    private async Task ReleaseAsync(AccountReleased account, CancellationToken cancellation)
    {
        var (id, at) = (Target.OfAccount(account.Did), account.At.AsStored());
        var locked = await LockedTargets.TakeAsync(db, [id], cancellation);
        if (await db.Set<Follow>().AnyAsync(follow => follow.TargetId == id && follow.IsActive && follow.ChangedAt > at, cancellation))
        {
            return;
        }

        var cards = await AdditionsOf(id, at)
            .Where(addition => addition.Kind == AdditionKind.Card || addition.Kind == AdditionKind.CollectionEntry)
            .ToListAsync(cancellation);
        var changes = await saves.ReplaceAsync(cards, [], locked, cancellation);

        // A post that someone else reposted or quoted is still needed for its text.
        var posts = await PostsOf(id, at)
            .Select(post => new { Post = post, IsNeeded = db.Activities.Any(other => other.SubjectId == post.Id && other.ActorId != id) })
            .ToListAsync(cancellation);
        changes.AddRange(posts.Select(row => new ActivityChange(row.Post, row.IsNeeded ? row.Post with { IsShown = false } : null)));
        await writer.ApplyAsync(changes, locked, cancellation);
    }

    private IQueryable<ActivityRow> PostsOf(long actorId, DateTimeOffset until) =>
        db.Activities.Where(row => row.ActorId == actorId && row.CreatedAt <= until && row.Kind != ActivityKind.Save && !row.IsDeleted);

    private IQueryable<Addition> AdditionsOf(long actorId, DateTimeOffset until) =>
        db.Additions.Where(addition => addition.ActorId == actorId && addition.CreatedAt <= until && !addition.IsRemoved);
}
