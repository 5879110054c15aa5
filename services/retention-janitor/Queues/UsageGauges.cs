using System.Diagnostics.Metrics;
using Weir.V1;

namespace Weir.RetentionJanitor.Queues;

/// <summary>
/// Publishes how full the queues and the database were when last measured. What could not be measured is absent from
/// the metrics, and never stale.
/// </summary>
internal sealed class UsageGauges
{
    public UsageGauges(IMeterFactory meters)
    {
        var meter = meters.Create(Telemetry.Name);
        meter.CreateObservableGauge(
            "weir.queue.depth", () => ByQueue(queue => queue.Depth), description: "Messages that are waiting.");
        meter.CreateObservableGauge(
            "weir.queue.failed_messages",
            () => ByQueue(queue => queue.FailedMessages),
            description: "Messages in the error queue.");
        meter.CreateObservableGauge<long>(
            "weir.database.size",
            () => DatabaseBytes is { } bytes ? [new Measurement<long>(bytes)] : [],
            unit: "By",
            description: "The whole database on disk.");
    }

    public IReadOnlyList<QueueStatus> Queues { get; set; } = [];

    public long? DatabaseBytes { get; set; }

    private IEnumerable<Measurement<int>> ByQueue(Func<QueueStatus, int> read) =>
        Queues.Select(
            queue => new Measurement<int>(read(queue), new KeyValuePair<string, object?>("queue", queue.Name)));
}
