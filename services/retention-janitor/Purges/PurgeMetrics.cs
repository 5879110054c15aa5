using System.Diagnostics.Metrics;

namespace Weir.RetentionJanitor.Purges;

internal sealed class PurgeMetrics
{
    public PurgeMetrics(IMeterFactory meters) => meters.Create(Telemetry.Name).CreateObservableGauge<long>(
        "weir.purge.last_completed",
        () => LastCompleted is { } time ? [new(time.ToUnixTimeSeconds())] : [],
        unit: "s",
        description: "The Unix time at which every owner last finished a purge.");

    public DateTimeOffset? LastCompleted { get; set; }
}
