using System.Diagnostics.Metrics;
using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Jetstream;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Status;

internal sealed class IngestMetrics
{
    private readonly Counter<long> _published;
    private readonly Counter<long> _gaps;
    private readonly Counter<long> _backfills;

    public IngestMetrics(IMeterFactory meters, StreamState state, StatusBoard board, TimeProvider clock)
    {
        var meter = meters.Create(Telemetry.Name);
        _published = meter.CreateCounter<long>("weir.ingest.events", description: "Live events that the broker confirmed.");
        _gaps = meter.CreateCounter<long>("weir.ingest.gaps", description: "Stretches of the stream that Jetstream could not replay.");
        _backfills = meter.CreateCounter<long>("weir.ingest.backfills", description: "Tries at backfilling an account.");
        meter.CreateObservableCounter(
            "weir.ingest.frames",
            () => Enum.GetValues<FrameOutcome>().Select(outcome => new Measurement<long>(state.Frames(outcome), Label("outcome", outcome))),
            description: "Frames read, by what became of them.");

        Gauge("reading", null, "1 on the replica that holds the lock.", () => state.IsLeading ? 1 : 0);
        Gauge("connected", null, "1 on the replica that has a socket open.", () => state.Connection is null ? 0 : 1);
        Gauge("failed_connects", null, "Connections in a row that brought nothing.", () => state.FailedConnects);
        Gauge("connection_uptime", "s", "The age of the connection.", () => Age(state.Connection?.Since) ?? 0);
        Gauge("last_event_age", "s", "The time since the last event.", () => state.IsLeading ? Age(state.LastEventAt) : null);
        Gauge("cursor_lag", "s", "How far the reader is behind the present.", () => state.IsLeading ? Age(state.Cursor.Time) : null);
        Gauge("filter_size", null, "DIDs in the filter.", () => board.Read().FilterSize);
        Gauge("backfill_queue_depth", null, "Accounts waiting to be backfilled.", () => board.Read().BackfillQueueDepth);
        Gauge("look_up_queue_depth", null, "Records waiting to be looked up.", () => board.Read().LookUpQueueDepth);

        void Gauge(string name, string? unit, string description, Func<double?> read) => meter.CreateObservableGauge(
            $"weir.ingest.{name}", () => read() is { } value ? [new(value)] : Array.Empty<Measurement<double>>(), unit, description);

        double? Age(DateTimeOffset? time) => (clock.GetUtcNow() - time)?.TotalSeconds;
    }

    public void Published(IEnumerable<BusEvent> events)
    {
        foreach (var (type, count) in events.CountBy(made => made.GetType()))
        {
            _published.Add(count, new KeyValuePair<string, object?>("event", type.Name));
        }
    }

    public void Gap() => _gaps.Add(1);

    public void Backfilled(BackfillOutcome outcome) => _backfills.Add(1, Label("outcome", outcome));

    private static KeyValuePair<string, object?> Label(string name, Enum value) =>
        new(name, JsonNamingPolicy.SnakeCaseLower.ConvertName(value.ToString()));
}
