using Weir.Shared.Hosting;
using Weir.Shared.Storage;

namespace Weir.Shared.Bus;

/// <summary>
/// Publishes the events in the outbox. The deletion of an entry commits only after the broker has confirmed its
/// events, and replicas skip the entries that another has locked.
/// </summary>
internal sealed class OutboxRelay(ServiceDb db, EventPublisher publisher) : IWorker
{
    private const int EntriesPerStep = 50;

    public Task<bool> StepAsync(CancellationToken cancellation) =>
        db.InTransactionAsync(_ => RelayAsync(cancellation), cancellation);

    private async Task<bool> RelayAsync(CancellationToken cancellation)
    {
        // If a crash undoes this deletion, events are only repeated, so the commit need not wait for the disk.
        var entries = await db.QueryAsync<TakenEntry>(
            $"""
            SET LOCAL synchronous_commit = off;
            SET LOCAL enable_seqscan = off;
            DELETE FROM outbox
            WHERE id = ANY(ARRAY(SELECT id FROM outbox ORDER BY id LIMIT {EntriesPerStep} FOR UPDATE SKIP LOCKED))
            RETURNING kind, events
            """,
            cancellation);

        var events = entries.SelectMany(entry => EventKind.Named(entry.Kind).Read(entry.Events));
        await publisher.PublishAsync(events, cancellation);
        return entries.Count == EntriesPerStep;
    }

    private sealed record TakenEntry(string Kind, string Events);
}
