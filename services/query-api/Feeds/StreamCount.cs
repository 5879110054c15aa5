using System.Diagnostics.Metrics;

namespace Weir.QueryApi.Feeds;

internal sealed class StreamCount(IMeterFactory meters)
{
    public UpDownCounter<int> Open { get; } =
        meters.Create(Telemetry.Name).CreateUpDownCounter<int>("weir.feeds.streams", description: "Open WatchFeed streams.");
}
