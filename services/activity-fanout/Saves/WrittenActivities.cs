using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Reading;
using Weir.Shared.Coordination;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.ActivityFanout.Saves;

/// <summary>Activities that an app writes and removes through the API.</summary>
internal sealed class WrittenActivities(FanoutDb db, SaveWriter saves, Locks locks, TimeProvider clock)
{
    private static readonly TimeSpan LockPatience = TimeSpan.FromSeconds(2);

    public async Task<Activity> AddAsync(AddActivityRequest request, CancellationToken cancellation)
    {
        var call = CallRule.AdditionOf(request, clock.GetUtcNow());

        // Calls for one actor and item queue here instead of each holding a connection. The row lock is what keeps the merge right.
        var turn = await locks.TryAcquireAsync($"activity:{call.ActorId}:{call.ItemId}", LockPatience, cancellation);
        try
        {
            return ActivityView.Of(await db.InTransactionAsync(() => MergeAsync(call, cancellation), cancellation));
        }
        finally
        {
            await Locks.ReleaseAsync(turn);
        }
    }

    public async Task RemoveAsync(Internal.V1.RemoveActivityRequest request, CancellationToken cancellation)
    {
        var id = ActivityId.Parse(request.Id) ?? throw RpcErrors.Invalid("id", $"{OutsideText.Quote(request.Id)} is not an activity's id.");
        if (await db.Activities.SingleOrDefaultAsync(row => row.Id == id && row.IsShown, cancellation) is not { } activity)
        {
            return;
        }

        if (request.Actor.Length > 0 && request.Actor != activity.Actor)
        {
            throw RpcErrors.Of(StatusCode.PermissionDenied, "A member's token can remove only that member's activities.");
        }

        await db.InTransactionAsync(() => RemoveCallsAsync(activity, cancellation), cancellation);
    }

    private async Task<ActivityRow> MergeAsync(Addition call, CancellationToken cancellation)
    {
        var locked = await LockedTargets.TakeAsync(db, call.Collections.Select(Target.OfCollection).Append(call.ActorId), cancellation);
        var groups = await saves.GroupsAsync([call.Key], cancellation);
        if (await db.Additions.SingleOrDefaultAsync(addition => addition.Id == call.Id, cancellation) is { } earlier)
        {
            return earlier.Key != call.Key ? throw RpcErrors.Of(StatusCode.AlreadyExists, "This request_id was used for another item.")
                : earlier.IsRemoved ? throw RpcErrors.NotFound("The activity that this request_id made has since been removed.")
                : ActivityWith(call.Id, groups);
        }

        if (locked[call.ActorId].HasErased(call.CreatedAt))
        {
            throw RpcErrors.Of(StatusCode.FailedPrecondition, "The actor's account was deleted after created_at.");
        }

        var placed = MergeRule.Place(call, groups);
        var activity = ActivityWith(call.Id, MergeRule.Group(groups.SelectMany(group => group).Append(placed)));
        CallRule.WithinLimit(activity.Collections);
        await saves.ApplyAsync([], [placed], locked, cancellation);
        return activity;
    }

    private async Task RemoveCallsAsync(ActivityRow activity, CancellationToken cancellation)
    {
        var locked = await LockedTargets.TakeAsync(db, activity.TargetIds, cancellation);
        var groups = await saves.GroupsAsync([new SaveKey(activity.ActorId, activity.ItemId)], cancellation);
        var group = groups.Find(group => group[0].Id == activity.Id) ?? [];
        if (activity.Kind != ActivityKind.Save || group.Exists(addition => !addition.IsCall))
        {
            throw RpcErrors.Of(StatusCode.FailedPrecondition, $"This activity came from {activity.Source}. Delete it there.");
        }

        await saves.ApplyAsync(group, group.ConvertAll(call => call.Removed(clock.GetUtcNow().AsStored())), locked, cancellation);
    }

    private static ActivityRow ActivityWith(long additionId, List<List<Addition>> groups) =>
        MergeRule.ActivityOf(groups.Single(group => group.Exists(addition => addition.Id == additionId)));
}
