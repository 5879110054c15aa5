using Weir.ActivityFanout.Follows;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Accounts;

internal sealed class VisibilityHandler(FanoutDb db) : IHandler<VisibilityChanged>
{
    public Task HandleAsync(IReadOnlyList<VisibilityChanged> events, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            var latest = events.GroupBy(change => change.Did, (_, versions) => versions.MaxBy(change => change.Version)!).ToList();
            var ids = latest.Column(change => Target.OfAccount(change.Did));
            await LockedTargets.TakeAsync(db, ids, cancellation);
            await db.ExecuteAsync(
                $"""
                UPDATE targets SET restrictions = change.restrictions, restrictions_version = change.version
                FROM unnest({ids}, {latest.Column(c => (int)c.Restrictions)}, {latest.Column(c => c.Version)})
                    AS change (id, restrictions, version)
                WHERE targets.id = change.id AND change.version > restrictions_version
                """,
                cancellation);
        },
        cancellation);
}
