using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.Shared.Storage;

namespace Weir.Shared.Bus;

/// <summary>A row of the outbox: events of one type that are committed, and not yet confirmed by the broker.</summary>
internal sealed class OutboxEntry
{
    public long Id { get; init; }

    /// <summary>The name of the events' type, such as <c>PostCreated</c>.</summary>
    public required string Kind { get; init; }

    /// <summary>The events, as a JSON array.</summary>
    public required string Events { get; init; }

    /// <summary>Returns the statement that stores the events.</summary>
    public static FormattableString Insert(IEnumerable<BusEvent> events)
    {
        // The events are serialised as objects, so that the properties of their own type are written.
        var rows = BulkRows.Of(
            from busEvent in events
            group (object)busEvent by busEvent.GetType().Name into ofKind
            from batch in ofKind.Chunk(EventBatches.MaxEvents)
            select new { Kind = ofKind.Key, Events = JsonSerializer.Serialize(batch, BusJson.Options) });
        return $"INSERT INTO outbox ({rows.Columns}) SELECT * FROM {rows} AS entries";
    }
}
