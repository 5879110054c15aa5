using System.Collections.Concurrent;
using System.Diagnostics.Metrics;

namespace Weir.TestSupport;

/// <summary>Follows one hosted service's own count of the events that it has applied.</summary>
internal sealed class HandledEvents : IDisposable
{
    private readonly ConcurrentDictionary<string, long> _counts = new();
    private readonly MeterListener _listener = new();

    public HandledEvents(IMeterFactory service)
    {
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Scope == service && instrument.Name == "weir.bus.events_handled")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        _listener.SetMeasurementEventCallback<long>(
            (_, count, tags, _) => _counts.AddOrUpdate((string)tags[0].Value!, count, (_, before) => before + count));
        _listener.Start();
    }

    public long this[Type eventType] => _counts.GetValueOrDefault(eventType.Name);

    public void Dispose() => _listener.Dispose();
}
