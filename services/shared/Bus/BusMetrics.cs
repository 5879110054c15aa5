using System.Diagnostics.Metrics;
using Weir.Shared.Hosting;

namespace Weir.Shared.Bus;

/// <summary>Counts the events that a service has handled, and those that it gave up on.</summary>
internal sealed class BusMetrics
{
    private readonly Counter<long> _handled;
    private readonly Counter<long> _failed;

    public BusMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(Telemetry.Name);
        _handled = meter.CreateCounter<long>(
            "weir.bus.events_handled", description: "Events applied and acknowledged.");
        _failed = meter.CreateCounter<long>("weir.bus.events_failed", description: "Events sent to an error queue.");
    }

    public void Handled(Type eventType, int count) => _handled.Add(count, Tag(eventType));

    public void Failed(Type eventType) => _failed.Add(1, Tag(eventType));

    private static KeyValuePair<string, object?> Tag(Type eventType) => new("event", eventType.Name);
}
