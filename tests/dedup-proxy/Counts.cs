using System.Collections.Concurrent;
using System.Diagnostics.Metrics;

namespace Weir.DedupProxy.Tests;

/// <summary>One proxy's own counters. Its <c>/metrics</c> will not do, since that mixes in every other proxy of the test process.</summary>
internal sealed class Counts : IDisposable
{
    private readonly ConcurrentDictionary<string, long> _totals = new();
    private readonly MeterListener _listener = new();

    public Counts(ServiceHost proxy)
    {
        var meters = proxy.Get<IMeterFactory>();
        _listener.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Scope == meters)
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        _listener.SetMeasurementEventCallback<long>((instrument, value, tags, _) => _totals.AddOrUpdate(
            tags.IsEmpty ? instrument.Name : $"{instrument.Name} {tags[0].Value}",
            value,
            (_, before) => instrument.IsObservable ? value : before + value));
        _listener.Start();
    }

    public long Of(string name)
    {
        _listener.RecordObservableInstruments();
        return _totals.GetValueOrDefault(name);
    }

    public long Unfiltered(string cause) => Of($"weir.dedup.unfiltered {cause.ToLowerInvariant()}");

    public void Dispose() => _listener.Dispose();
}
