using System.Diagnostics;
using System.Diagnostics.Metrics;
using Weir.Shared.Hosting;

namespace Weir.ActivityFanout.Delivery;

/// <summary>Measures how many entries fan-outs write, and how long they take.</summary>
internal sealed class FanoutMetrics
{
    private readonly Counter<long> _entries;
    private readonly Histogram<double> _duration;

    public FanoutMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(Telemetry.Name);
        _entries = meter.CreateCounter<long>("weir.fanout.entries", description: "Feed entries written by fan-outs.");
        _duration = meter.CreateHistogram(
            "weir.fanout.duration",
            unit: "s",
            description: "The time to deliver one batch of activities, or one chunk of a large fan-out.",
            advice: new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 5],
            });
    }

    public void CountEntries(int entries) => _entries.Add(entries);

    public Timing MeasureDuration() => new(_duration, Stopwatch.GetTimestamp());

    /// <summary>Records the time from its creation until it is disposed.</summary>
    internal readonly struct Timing(Histogram<double> duration, long started) : IDisposable
    {
        public void Dispose() => duration.Record(Stopwatch.GetElapsedTime(started).TotalSeconds);
    }
}
