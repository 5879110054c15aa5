using Weir.Contracts.Messages;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>Queues the accounts that join a network, and drops the jobs of those that nobody needs any more.</summary>
internal sealed class BackfillTriggers(BackfillPlanner planner, BackfillQueue queue)
    : IHandler<FollowChanged>, IHandler<NetworkChanged>, IHandler<AccountReleased>
{
    public Task HandleAsync(IReadOnlyList<FollowChanged> events, CancellationToken cancellation) => queue.AddAsync(
        events.Where(follow => follow is { Following: true, TargetKind: FollowTarget.Account } && Syntax.IsOnBluesky(follow.Target))
            .SelectMany(RequestsFor),
        cancellation);

    public Task HandleAsync(IReadOnlyList<NetworkChanged> events, CancellationToken cancellation) => queue.AddAsync(
        events.SelectMany(
            change => change.Joined, (_, account) => planner.For(account.Did, BackfillReason.SecondDegree, account.SourceCount)),
        cancellation);

    public Task HandleAsync(IReadOnlyList<AccountReleased> events, CancellationToken cancellation) => queue.DropAsync(events, cancellation);

    // A new member's own posts are wanted too, and no other event names them.
    private BackfillRequest[] RequestsFor(FollowChanged follow) => follow.IsInitial
        ? [planner.For(follow.Target, BackfillReason.FirstDegree), planner.For(follow.Follower, BackfillReason.FirstDegree, rank: -1)]
        : [planner.For(follow.Target, BackfillReason.NewFollow)];
}
