using System.Diagnostics.Metrics;

namespace Weir.QueryApi.Surfaces.Api.Streams;

/// <summary>Counts the feed streams that are open on this replica.</summary>
internal sealed class StreamMetrics(IMeterFactory meters)
{
    public UpDownCounter<int> OpenStreams { get; } = meters.Create(Telemetry.Name)
        .CreateUpDownCounter<int>("weir.feeds.streams", description: "Open WatchFeed streams.");
}
