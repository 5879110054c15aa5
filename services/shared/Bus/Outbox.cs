using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Hosting;
using Weir.Shared.Storage;

namespace Weir.Shared.Bus;

/// <summary>Events of one type that were committed and are not yet confirmed by the broker.</summary>
internal sealed class OutboxEntry
{
    public long Id { get; init; }

    public required string Kind { get; init; }

    /// <summary>A JSON array.</summary>
    public required string Events { get; init; }

    public static FormattableString Insert(IEnumerable<BusEvent> events)
    {
        List<(string Kind, string Events)> rows =
        [
            .. from busEvent in events
               group (object)busEvent by busEvent.GetType().Name into ofKind
               from pack in ofKind.Chunk(EventBatches.MaxEvents)
               select (ofKind.Key, JsonSerializer.Serialize(pack, BusJson.Options)),
        ];
        return $"INSERT INTO outbox (kind, events) SELECT * FROM unnest({rows.Column(r => r.Kind)}, {rows.Column(r => r.Events)})";
    }
}

/// <summary>
/// Publishes the outbox. An entry's deletion commits only after the broker's confirm, and replicas skip each other's entries.
/// </summary>
internal sealed class OutboxRelay(ServiceDb db, EventPublisher publisher) : IWorker
{
    private const int EntriesAtOnce = 50;

    public Task<bool> StepAsync(CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            // A deletion that a crash undoes only repeats events, so this commit need not wait for the disk.
            var entries = await db.QueryAsync<Taken>(
                $"""
                DELETE FROM outbox WHERE id = ANY(ARRAY(SELECT id FROM outbox ORDER BY id LIMIT {EntriesAtOnce} FOR UPDATE SKIP LOCKED))
                RETURNING kind, events, set_config('synchronous_commit', 'off', true)
                """,
                cancellation);
            await publisher.PublishAsync(entries.SelectMany(entry => EventKind.Named(entry.Kind).Read(entry.Events)), cancellation);
            return entries.Count == EntriesAtOnce;
        },
        cancellation);

    private sealed record Taken(string Kind, string Events);
}
