using System.Diagnostics.Metrics;

namespace Weir.RetentionJanitor.Purges;

/// <summary>Publishes the time of the last complete purge, so that an alert can fire when purges stop.</summary>
internal sealed class PurgeMetrics
{
    public PurgeMetrics(IMeterFactory meters) => meters.Create(Telemetry.Name).CreateObservableGauge<long>(
        "weir.purge.last_completed",
        () => LastCompleted is { } time ? [new Measurement<long>(time.ToUnixTimeSeconds())] : [],
        unit: "s",
        description: "The Unix time at which every owner last finished a purge.");

    public DateTimeOffset? LastCompleted { get; set; }
}
