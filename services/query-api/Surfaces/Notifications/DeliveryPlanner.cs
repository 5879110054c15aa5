using Weir.QueryApi.Surfaces.Atom;

namespace Weir.QueryApi.Surfaces.Notifications;

/// <summary>Queues the digests whose hour has come, and the alerts that have been met.</summary>
internal sealed class DeliveryPlanner(QueryDb db, WorkSignal<DeliveryWorker> sender, TimeProvider clock) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        if (await QueueDigestsAsync(cancellation) + await QueueAlertsAsync(cancellation) > 0)
        {
            sender.Set();
        }

        return false;
    }

    private async Task<int> QueueDigestsAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var readers = await (
                from destination in db.Destinations.AsNoTracking()
                where destination.ConfirmedAt != null && destination.DigestsFrom != null
                from schedule in db.DigestSchedules.Where(chosen => chosen.Member == destination.Member)
                    .DefaultIfEmpty()
                select new { destination.Id, destination.Member, destination.DigestsFrom, Schedule = schedule })
            .ToListAsync(cancellation);
        var due = BulkRows.Of(
            from reader in readers
            from latest in (reader.Schedule ?? DigestSchedule.DefaultFor(reader.Member)).Latest(count: 1, now)
            where latest.At > reader.DigestsFrom
            select new { Id = $"{reader.Id}", Day = (long)latest.Day.DayNumber, latest.At });
        return await db.ExecuteAsync(
            $"""
            INSERT INTO deliveries (destination_id, kind, subject, at, due_at, failures)
            SELECT destination.id, {DeliveryKind.Digest}, due.day, due.at, {now}, 0
            FROM {due} AS due JOIN destinations destination ON destination.id = due.id::uuid
            ON CONFLICT DO NOTHING
            """,
            cancellation);
    }

    private Task<int> QueueAlertsAsync(CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        return db.ExecuteAsync(
            $"""
            INSERT INTO deliveries (destination_id, kind, subject, at, due_at, failures)
            SELECT destination.id, {DeliveryKind.Alert}, alert.entry_id, alert.met_at, {now}, 0
            FROM destinations destination JOIN alerts alert USING (member)
            WHERE alert.met_at > destination.alerts_from AND alert.met_at > destination.confirmed_at
                AND alert.met_at > {now - DeliveryQueue.MaxAlertAge}
            ON CONFLICT DO NOTHING
            """,
            cancellation);
    }
}
