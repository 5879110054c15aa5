using System.Diagnostics.Metrics;
using Weir.Contracts.Messages;

namespace Weir.QueryApi.Shares;

internal sealed class ShareMetrics
{
    private readonly TimeProvider _clock;
    private readonly Histogram<double> _latency;

    public ShareMetrics(IMeterFactory meters, ShareIndex index, TimeProvider clock)
    {
        var meter = meters.Create(Telemetry.Name);
        _clock = clock;
        _latency = meter.CreateHistogram(
            "weir.event_to_row",
            unit: "s",
            description: "From a live post's time to the commit of its rows.",
            advice: new InstrumentAdvice<double>
            {
                HistogramBucketBoundaries = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 600],
            });
        meter.CreateObservableGauge("weir.shares", () => index.ShareCount, description: "Shares in this replica's memory.");
    }

    public void Stored(IEnumerable<PostCreated> posts)
    {
        var now = _clock.GetUtcNow();
        foreach (var post in posts.Where(post => post is { Origin: PostOrigin.Live, IsEdit: false }))
        {
            _latency.Record((now - post.CreatedAt).TotalSeconds);
        }
    }
}
