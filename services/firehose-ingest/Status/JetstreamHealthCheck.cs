using Microsoft.Extensions.Diagnostics.HealthChecks;
using Weir.FirehoseIngest.Filter;

namespace Weir.FirehoseIngest.Status;

/// <summary>
/// Reports whether the service is connected to Jetstream. The result is never worse than
/// degraded, because restarting this process would not bring Jetstream back.
/// </summary>
internal sealed class JetstreamHealthCheck(StatusReporter reporter, StreamState state, DidFilterCache filter)
    : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var status = reporter.GetStatus();
        var data = new Dictionary<string, object?>
        {
            ["role"] = state.IsLeader ? "reader" : "standby",
            ["connected"] = status.Connected,
            ["host"] = status.Host,
            ["secondsSinceLastEvent"] = status.HasSecondsSinceLastEvent ? status.SecondsSinceLastEvent : null,
            ["cursorSeq"] = status.CursorSeq,
            ["cursorTime"] = status.CursorTime?.ToDateTimeOffset(),
            ["filterSize"] = status.FilterSize,
            ["backfillQueueDepth"] = status.BackfillQueueDepth,
            ["lookUpQueueDepth"] = status.LookUpQueueDepth,
        };
        if (status.Connected)
        {
            return Task.FromResult(HealthCheckResult.Healthy(data: data!));
        }

        var isWaitingForFilter = !status.Everyone && !filter.Loaded.IsCompleted;
        var problem = isWaitingForFilter ? "Waiting for network-crawler to write the DID filter." : "Not connected.";
        return Task.FromResult(HealthCheckResult.Degraded(problem, data: data!));
    }
}
