using System.Text.Json;
using Weir.Contracts.Messages;

namespace Weir.Shared.Bus;

/// <summary>Divides events into packs: one type in each, and no more than a broker or a consumer should be given at once.</summary>
public static class EventBatches
{
    public const int MaxEvents = 500;

    /// <summary>RabbitMQ 4 refuses a message over 16 MiB. No event comes near this on its own.</summary>
    public const int MaxBytes = 1 << 20;

    public static List<List<BusEvent>> Of(IEnumerable<BusEvent> events)
    {
        List<List<BusEvent>> packs = [];
        using var measure = new Utf8JsonWriter(Stream.Null);
        foreach (var ofType in events.GroupBy(busEvent => busEvent.GetType()))
        {
            var bytesLeft = 0L;
            foreach (var busEvent in ofType)
            {
                measure.Reset();
                JsonSerializer.Serialize(measure, busEvent, ofType.Key, BusJson.Options);
                if (measure.BytesCommitted > bytesLeft || packs[^1].Count == MaxEvents)
                {
                    packs.Add([]);
                    bytesLeft = MaxBytes;
                }

                packs[^1].Add(busEvent);
                bytesLeft -= measure.BytesCommitted;
            }
        }

        return packs;
    }
}
