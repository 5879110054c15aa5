using System.Text.Json;
using Weir.Contracts.Messages;

namespace Weir.Shared.Bus;

/// <summary>Divides events into the batches that travel as one broker message each.</summary>
public static class EventBatches
{
    public const int MaxEvents = 500;

    /// <summary>RabbitMQ 4 refuses a message over 16 MiB. No single event comes near this lower limit.</summary>
    public const int MaxBytes = 1 << 20;

    /// <summary>Each batch holds events of one type, in their given order, within both limits.</summary>
    public static List<List<BusEvent>> Of(IEnumerable<BusEvent> events)
    {
        List<List<BusEvent>> batches = [];
        using var sizeCounter = new Utf8JsonWriter(Stream.Null);
        foreach (var ofType in events.GroupBy(busEvent => busEvent.GetType()))
        {
            List<BusEvent>? batch = null;
            var batchBytes = 0L;
            foreach (var busEvent in ofType)
            {
                sizeCounter.Reset();
                JsonSerializer.Serialize(sizeCounter, busEvent, ofType.Key, BusJson.Options);
                var bytes = sizeCounter.BytesCommitted;

                if (batch is null || batch.Count == MaxEvents || batchBytes + bytes > MaxBytes)
                {
                    batch = [];
                    batchBytes = 0;
                    batches.Add(batch);
                }

                batch.Add(busEvent);
                batchBytes += bytes;
            }
        }

        return batches;
    }
}
