using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Collections;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Reading;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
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
            var activities = await AddAsync([call], cancellation);
            return activities[0];
        }
        finally
        {
            await Locks.ReleaseAsync(handle);
        }
    }

    /// <summary>Adds all or none, and returns the activity of each request.</summary>
    public Task<List<Activity>> AddAsync(
        BatchAddActivitiesRequest batch, string? member, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var calls = Fields.Batch(batch.Requests, (call, prefix) => CallRule.AdditionOf(call, member, now, prefix));
        return AddAsync(calls, cancellation);
    }

    /// <summary>Removes what calls have added of an item. Records on the network can be deleted only there.</summary>
    public Task RemoveItemAsync(ItemId item, CancellationToken cancellation) => db.InTransactionAsync(
        async transaction =>
        {
            var calls = db.Additions.Where(addition => addition.ItemId == item && !addition.IsRemoved)
                .Where(addition => addition.Kind == AdditionKind.Call || addition.Kind == AdditionKind.JoiningCall);
            var actors = await calls.Select(addition => addition.ActorId).ToListAsync(cancellation);
            var locked = await LockedTargets.TakeAsync(
                db, transaction, actors.Select(actor => (TargetId)actor), cancellation);
            await ReplaceWithTombstonesAsync(locked, await calls.ToListAsync(cancellation), cancellation);
        },
        cancellation);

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

    private async Task<List<Activity>> AddAsync(Addition[] calls, CancellationToken cancellation)
    {
        var rows = await db.InTransactionAsync(
            transaction => StoreAsync(transaction, calls, cancellation), cancellation);
        return rows.ConvertAll(ActivityView.OfSave);
    }

    private async Task<List<ActivityRow>> StoreAsync(
        Transaction transaction, Addition[] calls, CancellationToken cancellation)
    {
        var targets = calls.SelectMany(call => call.Collections.Select(TargetId.OfCollection).Append(call.ActorId));
        var locked = await LockedTargets.TakeAsync(db, transaction, targets, cancellation);
        var ids = Array.ConvertAll(calls, call => call.Id);
        var merger = new CallMerger(
            await saves.ReadGroupsAsync([.. calls.Select(call => call.Key)], cancellation),
            await db.Additions.Where(addition => ids.Contains(addition.Id)).ToListAsync(cancellation));

        List<Addition> added = [];
        foreach (var call in calls.Where(call => !merger.IsRetry(call)))
        {
            if (locked[call.ActorId].Status.HasErased(call.CreatedAt))
            {
                throw RpcErrors.Of(StatusCode.FailedPrecondition, "The actor's account was deleted after created_at.");
            }

            added.Add(merger.Add(call));
        }

        var activities = calls.Select(merger.ActivityOf).ToList();
        if (added.Count > 0)
        {
            // A refusal below rolls the transaction back, so the collections are then not registered either.
            await ownership.RegisterAsync(locked, added, cancellation);
            if (added[0].IsFromMember == true)
            {
                await limits.CountAsync(locked, added, cancellation);
            }

            activities.ForEach(activity => CallRule.CheckCollectionCount(activity.Collections));
            await saves.ApplyAsync(locked, before: [], after: added, cancellation);
        }

        return activities;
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

        await ReplaceWithTombstonesAsync(locked, additions, cancellation);
    }

    private async Task ReplaceWithTombstonesAsync(
        LockedTargets locked, List<Addition> additions, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow().AsStored();
        var tombstones = additions.ConvertAll(addition => addition.ToTombstone(now));
        await saves.ApplyAsync(locked, before: additions, after: tombstones, cancellation);
    }
}
