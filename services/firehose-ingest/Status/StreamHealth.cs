using Microsoft.Extensions.Diagnostics.HealthChecks;
using Weir.FirehoseIngest.Filter;

namespace Weir.FirehoseIngest.Status;

/// <summary>Never worse than degraded: restarting this process would not bring Jetstream back.</summary>
internal sealed class StreamHealth(StatusBoard board, StreamState state, FilterMirror filter) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        var status = board.Read();
        var data = new Dictionary<string, object?>
        {
            ["role"] = state.IsLeading ? "reader" : "standby",
            ["connected"] = status.Connected,
            ["host"] = status.Host,
            ["secondsSinceLastEvent"] = status.HasSecondsSinceLastEvent ? status.SecondsSinceLastEvent : null,
            ["cursorSeq"] = status.CursorSeq,
            ["cursorTime"] = status.CursorTime?.ToDateTimeOffset(),
            ["filterSize"] = status.FilterSize,
            ["backfillQueueDepth"] = status.BackfillQueueDepth,
            ["lookUpQueueDepth"] = status.LookUpQueueDepth,
        };
        var problem = status.Connected ? null
            : status.Everyone || filter.Loaded.IsCompleted ? "Not connected."
            : "Waiting for network-crawler to write the DID filter.";
        return Task.FromResult(new HealthCheckResult(problem is null ? HealthStatus.Healthy : HealthStatus.Degraded, problem, null, data!));
    }
}
