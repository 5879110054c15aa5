using System.Diagnostics;
using System.Diagnostics.Metrics;
using Weir.Shared.Hosting;

namespace Weir.ActivityFanout.Delivery;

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
            "s",
            "The time to deliver one pack of activities, or one chunk of a large fan-out.",
            advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 5] });
    }

    public void Wrote(int entries) => _entries.Add(entries);

    public Timing Time() => new(_duration, Stopwatch.GetTimestamp());

    internal readonly struct Timing(Histogram<double> duration, long started) : IDisposable
    {
        public void Dispose() => duration.Record(Stopwatch.GetElapsedTime(started).TotalSeconds);
    }
}
