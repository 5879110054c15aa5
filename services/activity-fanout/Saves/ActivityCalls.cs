using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Collections;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Reading;
using Weir.Shared.Coordination;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.ActivityFanout.Saves;

/// <summary>Carries out the calls by which an app or a member adds and removes activities.</summary>
internal sealed class ActivityCalls(
    FanoutDb db, SaveWriter saves, CollectionOwnership ownership, MemberLimits limits, Locks locks, TimeProvider clock)
{
    private static readonly TimeSpan LockTimeout = TimeSpan.FromSeconds(2);

    /// <param name="member">The DID of the member whose token made the call, or null for the admin key.</param>
    public async Task<Activity> AddAsync(AddActivityRequest request, string? member, CancellationToken cancellation)
    {
        var call = CallRule.AdditionOf(request, member, clock.GetUtcNow());

        // Calls for one actor and item queue in Redis, so that they do not each hold a database connection. It is the
        // row lock that keeps the merge right, so a call that does not get this lock goes ahead.
        var handle = await locks.TryAcquireAsync($"activity:{call.ActorId}:{call.ItemId}", LockTimeout, cancellation);
        try
        {
            var activity = await db.InTransactionAsync(
                transaction => StoreAsync(transaction, call, cancellation), cancellation);
            return ActivityView.OfSave(activity);
        }
        finally
        {
            await Locks.ReleaseAsync(handle);
        }
    }

    /// <param name="requiredActor">When it is not null, only this account's activity may be removed.</param>
    public async Task RemoveAsync(string publicId, string? requiredActor, CancellationToken cancellation)
    {
        var id = ActivityId.ParsePublicId(publicId)
            ?? throw RpcErrors.Invalid("id", $"{OutsideText.Quote(publicId)} is not an activity's id.");
        var activity = await db.Activities.SingleOrDefaultAsync(row => row.Id == id && row.IsShown, cancellation);
        if (activity is null)
        {
            return;
        }

        if (requiredActor is not null && requiredActor != activity.Actor)
        {
            throw RpcErrors.Of(
                StatusCode.PermissionDenied, "A member's token can remove only that member's activities.");
        }

        await db.InTransactionAsync(transaction => RemoveCallsAsync(transaction, activity, cancellation), cancellation);
    }

    private static ActivityRow AnswerRetry(Addition call, Addition earlier, List<List<Addition>> groups)
    {
        if (earlier.Key != call.Key)
        {
            throw RpcErrors.Of(StatusCode.AlreadyExists, "This request_id was used for another item.");
        }

        if (earlier.IsRemoved)
        {
            throw RpcErrors.NotFound("The activity that this request_id made has since been removed.");
        }

        return ActivityWith(call.Id, groups);
    }

    private static ActivityRow ActivityWith(ActivityId additionId, List<List<Addition>> groups) =>
        MergeRule.ActivityOf(groups.Single(group => group.Exists(addition => addition.Id == additionId)));

    private async Task<ActivityRow> StoreAsync(Transaction transaction, Addition call, CancellationToken cancellation)
    {
        var locked = await LockedTargets.TakeAsync(
            db, transaction, [call.ActorId, .. call.Collections.Select(TargetId.OfCollection)], cancellation);
        var groups = await saves.ReadGroupsAsync([call.Key], cancellation);
        var earlier = await db.Additions.SingleOrDefaultAsync(addition => addition.Id == call.Id, cancellation);
        if (earlier is not null)
        {
            return AnswerRetry(call, earlier, groups);
        }

        if (locked[call.ActorId].Status.HasErased(call.CreatedAt))
        {
            throw RpcErrors.Of(StatusCode.FailedPrecondition, "The actor's account was deleted after created_at.");
        }

        // A refusal below rolls the transaction back, so the collections are then not registered either.
        await ownership.RegisterAsync(locked, [call], cancellation);
        if (call.IsFromMember == true)
        {
            await limits.CountAsync(locked, call, cancellation);
        }

        var addition = MergeRule.JoinNearby(call, groups);
        var activity = ActivityWith(call.Id, MergeRule.Group(groups.SelectMany(group => group).Append(addition)));
        CallRule.CheckCollectionCount(activity.Collections);
        await saves.ApplyAsync(locked, before: [], after: [addition], cancellation);
        return activity;
    }

    private async Task RemoveCallsAsync(Transaction transaction, ActivityRow activity, CancellationToken cancellation)
    {
        var locked = await LockedTargets.TakeAsync(db, transaction, activity.TargetIds, cancellation);
        var groups = await saves.ReadGroupsAsync([new SaveKey(activity.ActorId, activity.ItemId)], cancellation);
        var additions = groups.Find(group => group[0].Id == activity.Id) ?? [];
        if (activity.Kind != ActivityKind.Save || additions.Exists(addition => !addition.IsCall))
        {
            throw RpcErrors.Of(
                StatusCode.FailedPrecondition, $"This activity came from {activity.Source}. Delete it there.");
        }

        var now = clock.GetUtcNow().AsStored();
        var tombstones = additions.ConvertAll(addition => addition.ToTombstone(now));
        await saves.ApplyAsync(locked, before: additions, after: tombstones, cancellation);
    }
}
