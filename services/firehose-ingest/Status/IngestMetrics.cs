using System.Diagnostics.Metrics;
using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Frames;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Status;

/// <summary>Defines the service's metrics, whose names all begin with <c>weir.ingest</c>.</summary>
internal sealed class IngestMetrics
{
    private readonly Meter _meter;
    private readonly TimeProvider _clock;
    private readonly Counter<long> _published;
    private readonly Counter<long> _gaps;
    private readonly Counter<long> _backfills;
    private readonly Counter<long> _replayedHours;

    public IngestMetrics(
        IMeterFactory meters, StreamState state, StatusReporter reporter, AppViewOutage outage, TimeProvider clock)
    {
        _meter = meters.Create(Telemetry.Name);
        _clock = clock;
        _published = _meter.CreateCounter<long>(
            "weir.ingest.events", description: "Live events that the broker confirmed.");
        _gaps = _meter.CreateCounter<long>(
            "weir.ingest.gaps", description: "Parts of the stream that Jetstream could not replay.");
        _backfills = _meter.CreateCounter<long>(
            "weir.ingest.backfills", description: "Attempts to backfill an account.");
        _replayedHours = _meter.CreateCounter<long>(
            "weir.ingest.replayed_hours", description: "Hours of the stream that a replay asked for.");
        AddGauge(
            "weir.ingest.backfill_waiting", "1 while backfill waits for the AppView.", () => outage.IsOngoing ? 1 : 0);
        _meter.CreateObservableCounter(
            "weir.ingest.frames", () => MeasureFrames(state), description: "Frames read, by what became of them.");
        AddStreamGauges(state);
        AddSizeGauges(reporter);
    }

    public void CountPublished(IEnumerable<BusEvent> events)
    {
        foreach (var (type, count) in events.CountBy(busEvent => busEvent.GetType()))
        {
            _published.Add(count, new KeyValuePair<string, object?>("event", type.Name));
        }
    }

    public void CountGap() => _gaps.Add(1);

    public void CountBackfill(BackfillOutcome outcome) => _backfills.Add(1, OutcomeTag(outcome));

    public void CountReplayedHour(bool isRead) =>
        _replayedHours.Add(1, OutcomeTag(isRead ? BackfillOutcome.Done : BackfillOutcome.Failed));

    private static IEnumerable<Measurement<long>> MeasureFrames(StreamState state) =>
        Enum.GetValues<FrameOutcome>()
            .Select(outcome => new Measurement<long>(state.FrameCount(outcome), OutcomeTag(outcome)));

    private static KeyValuePair<string, object?> OutcomeTag(Enum outcome) =>
        new("outcome", JsonNamingPolicy.SnakeCaseLower.ConvertName(outcome.ToString()));

    private void AddStreamGauges(StreamState state)
    {
        AddGauge(
            "weir.ingest.reading",
            "1 on the replica that holds the lock.",
            () => state.IsLeader ? 1 : 0);
        AddGauge(
            "weir.ingest.connected",
            "1 on the replica that has a socket open.",
            () => state.Connection is null ? 0 : 1);
        AddGauge(
            "weir.ingest.failed_connects",
            "Connections in a row that brought nothing.",
            () => state.FailedConnects);
        AddGauge(
            "weir.ingest.connection_uptime",
            "The age of the connection.",
            () => SecondsSince(state.Connection?.OpenedAt) ?? 0,
            unit: "s");
        AddGauge(
            "weir.ingest.last_event_age",
            "The time since the last event.",
            () => state.IsLeader ? SecondsSince(state.LastEventAt) : null,
            unit: "s");
        AddGauge(
            "weir.ingest.cursor_lag",
            "How far the reader is behind the present.",
            () => state.IsLeader ? SecondsSince(state.Cursor.Time) : null,
            unit: "s");
    }

    private void AddSizeGauges(StatusReporter reporter)
    {
        AddGauge(
            "weir.ingest.filter_size",
            "DIDs in the filter.",
            () => reporter.GetStatus().FilterSize);
        AddGauge(
            "weir.ingest.backfill_queue_depth",
            "Accounts waiting to be backfilled.",
            () => reporter.GetStatus().BackfillQueueDepth);
        AddGauge(
            "weir.ingest.look_up_queue_depth",
            "Records waiting to be looked up.",
            () => reporter.GetStatus().LookUpQueueDepth);
    }

    /// <summary>
    /// Adds a gauge that reports nothing while <paramref name="read"/> returns null.
    /// </summary>
    private void AddGauge(string name, string description, Func<double?> read, string? unit = null)
    {
        _meter.CreateObservableGauge(name, Measure, unit, description);

        IEnumerable<Measurement<double>> Measure() => read() is { } value ? [new Measurement<double>(value)] : [];
    }

    private double? SecondsSince(DateTimeOffset? time) => (_clock.GetUtcNow() - time)?.TotalSeconds;
}
