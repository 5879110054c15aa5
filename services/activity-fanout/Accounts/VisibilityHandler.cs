using Weir.ActivityFanout.Follows;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Accounts;

/// <summary>Stores what each account's labels ask for, so that reads can leave restricted accounts out.</summary>
internal sealed class VisibilityHandler(FanoutDb db) : IHandler<VisibilityChanged>
{
    public Task HandleAsync(IReadOnlyList<VisibilityChanged> events, CancellationToken cancellation) =>
        db.InTransactionAsync(transaction => StoreAsync(transaction, events, cancellation), cancellation);

    private async Task StoreAsync(
        Transaction transaction, IReadOnlyList<VisibilityChanged> events, CancellationToken cancellation)
    {
        var latest = events
            .OrderByDescending(change => change.Version)
            .DistinctBy(change => change.Did)
            .Select(change => new { Id = TargetId.OfAccount(change.Did), change.Restrictions, change.Version })
            .ToList();
        await LockedTargets.TakeAsync(db, transaction, latest.Select(change => change.Id), cancellation);
        await db.ExecuteAsync(
            $"""
            UPDATE targets SET restrictions = change.restrictions, restrictions_version = change.version
            FROM {BulkRows.Of(latest)} AS change
            WHERE targets.id = change.id AND change.version > restrictions_version
            """,
            cancellation);
    }
}
