using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// Queues a backfill for each account that joins a member's network, and removes the jobs of
/// accounts that no network needs any more.
/// </summary>
internal sealed class NetworkChangeHandler(BackfillPlanner planner, BackfillQueue queue)
    : IHandler<FollowChanged>, IHandler<NetworkChanged>, IHandler<AccountReleased>
{
    public Task HandleAsync(IReadOnlyList<FollowChanged> events, CancellationToken cancellation)
    {
        var requests = events
            .Where(follow => follow.Following && follow.TargetKind == FollowTarget.Account)
            .SelectMany(RequestsFor);
        return queue.AddAsync(requests, cancellation);
    }

    public Task HandleAsync(IReadOnlyList<NetworkChanged> events, CancellationToken cancellation)
    {
        var requests = events
            .SelectMany(change => change.Joined)
            .Select(account => planner.For(account.Did, BackfillReason.SecondDegree, rank: account.SourceCount));
        return queue.AddAsync(requests, cancellation);
    }

    public Task HandleAsync(IReadOnlyList<AccountReleased> events, CancellationToken cancellation) =>
        queue.RemoveAsync(events, cancellation);

    private BackfillRequest[] RequestsFor(FollowChanged follow)
    {
        if (!follow.IsInitial)
        {
            return [planner.For(follow.Target, BackfillReason.NewFollow)];
        }

        // An initial follow means a new member. The member's own posts are wanted too,
        // and no other event would ask for them.
        return
        [
            planner.For(follow.Target, BackfillReason.FirstDegree),
            planner.For(follow.Follower, BackfillReason.FirstDegree, rank: -1),
        ];
    }
}
