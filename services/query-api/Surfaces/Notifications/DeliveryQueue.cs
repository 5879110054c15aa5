using Weir.Shared.Retention;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>The queue of deliveries in PostgreSQL.</summary>
internal sealed class DeliveryQueue(QueryDb db, WorkSignal<DeliveryWorker> worker, TimeProvider clock) : IExpiry
{
    /// <summary>Longer than an attempt can take, so that no other replica starts one meanwhile.</summary>
    public static readonly TimeSpan Lease = TimeSpan.FromMinutes(5);

    /// <summary>An alert that is older than this is not queued. A finished delivery is kept for longer.</summary>
    public static readonly TimeSpan MaxAlertAge = TimeSpan.FromDays(2);

    private const int MaxAlertsInMessage = 10;

    private static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(15);

    public void Add(Transaction transaction, Destination destination, DeliveryKind kind, string? payload)
    {
        var now = clock.GetUtcNow();
        db.Deliveries.Add(new Delivery(destination.Id, kind, Subject: 0, now) { DueAt = now, Payload = payload });
        transaction.SignalAfterCommit(worker);
    }

    /// <summary>Leases the delivery that has been due longest. An alert comes with others for the same place.</summary>
    public Task<List<Delivery>> LeaseAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var lease = SqlText.Expand(
            $"""
            WITH first AS (
                SELECT * FROM deliveries WHERE due_at <= {now} ORDER BY due_at LIMIT 1 FOR UPDATE SKIP LOCKED),
            taken AS (
                SELECT other.destination_id, other.kind, other.subject
                FROM deliveries other JOIN first USING (destination_id, kind)
                WHERE other.due_at <= {now} AND (other.subject = first.subject OR other.kind = {DeliveryKind.Alert})
                ORDER BY other.at LIMIT {MaxAlertsInMessage} FOR UPDATE OF other SKIP LOCKED)
            UPDATE deliveries SET due_at = {now + Lease}
            WHERE (destination_id, kind, subject) IN (SELECT * FROM taken)
            RETURNING *
            """);
        return db.Deliveries.FromSql(lease).AsNoTracking().ToListAsync(cancellation);
    }

    /// <summary>Records how an attempt went. A failure that may pass is tried again, however often.</summary>
    public async Task FinishAsync(List<Delivery> leased, DeliveryException? failure)
    {
        var (destinationId, kind, _, _) = leased[0];
        long[] subjects = [.. leased.Select(delivery => delivery.Subject)];
        var failures = leased.Max(delivery => delivery.Failures) + 1;
        var pause = TimeSpan.FromSeconds(Math.Min(Math.Pow(2, failures), LongestPause.TotalSeconds));
        DateTimeOffset? dueAt = failure is { IsFinal: false } ? clock.GetUtcNow() + pause : null;
        await db.Deliveries
            .Where(delivery => delivery.DestinationId == destinationId && delivery.Kind == kind)
            .Where(delivery => subjects.Contains(delivery.Subject))
            .ExecuteUpdateAsync(set => set
                .SetProperty(delivery => delivery.DueAt, dueAt)
                .SetProperty(delivery => delivery.Failures, failure is null ? 0 : failures));

        var problem = failure?.Message;
        await db.Destinations.Where(destination => destination.Id == destinationId)
            .ExecuteUpdateAsync(set => set.SetProperty(destination => destination.Problem, problem));
    }

    public Task PurgeAsync(Purge purge, CancellationToken cancellation) =>
        purge.DeleteAsync(
            "deliveries", $"due_at IS NULL AND at < {clock.GetUtcNow() - (2 * MaxAlertAge)}", cancellation);
}
