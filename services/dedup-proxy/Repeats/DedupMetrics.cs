using System.Diagnostics.Metrics;
using Weir.Shared.Hosting;

namespace Weir.DedupProxy.Repeats;

/// <summary>Counts the entries that were delivered and hidden, and how long the decisions took.</summary>
internal sealed class DedupMetrics
{
    private readonly Counter<long> _unfiltered;
    private readonly Histogram<double> _latency;
    private long _passed;
    private long _filtered;
    private long _edits;
    private long _boosts;

    public DedupMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(Telemetry.Name);
        meter.CreateObservableCounter("posts_seen", () => _passed + _filtered, description: "Entries decided on.");
        meter.CreateObservableCounter("posts_passed", () => _passed, description: "Entries delivered.");
        meter.CreateObservableCounter("posts_filtered", () => _filtered, description: "Entries hidden.");
        meter.CreateObservableCounter(
            "edits_detected", () => _edits, description: "Entries that brought a newer edit of a seen post.");
        meter.CreateObservableCounter("boosts_seen", () => _boosts, description: "Boosts decided on.");
        meter.CreateObservableGauge(
            "storage_records_count", () => StoredPosts, description: "Seen posts stored, for all readers.");
        _unfiltered = meter.CreateCounter<long>(
            "weir.dedup.unfiltered", description: "Times that filtering was skipped for a fault.");
        _latency = meter.CreateHistogram(
            "dedup_latency_ms",
            description: "Milliseconds to decide on a page or a streamed entry, with the read from PostgreSQL.",
            advice: new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.25, 0.5, 1, 2, 5, 10, 15, 25, 50, 100, 500, 3000],
            });
    }

    public long StoredPosts { get; set; }

    public void Decided(IReadOnlyList<Entry> entries, PageDecision? decision, TimeSpan took)
    {
        _latency.Record(took.TotalMilliseconds);
        if (decision is not null)
        {
            Interlocked.Add(ref _passed, decision.SentCount);
            Interlocked.Add(ref _filtered, decision.Sent.Length - decision.SentCount);
            Interlocked.Add(ref _edits, decision.Edits);
            Interlocked.Add(ref _boosts, entries.Take(decision.Sent.Length).Count(entry => entry.IsBoost));
        }
    }

    public void Unfiltered(Unfiltered cause) =>
        _unfiltered.Add(1, new KeyValuePair<string, object?>("cause", $"{cause}".ToLowerInvariant()));
}
