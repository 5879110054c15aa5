using System.Diagnostics.Metrics;
using Weir.Contracts.Messages;

namespace Weir.QueryApi.Indexing;

/// <summary>Measures how long a live post takes to reach the database.</summary>
internal sealed class IndexingMetrics(IMeterFactory meters, TimeProvider clock)
{
    private readonly Histogram<double> _latency = meters.Create(Telemetry.Name).CreateHistogram(
        "weir.event_to_row",
        unit: "s",
        description: "From a live post's time to the commit of its rows.",
        advice: new InstrumentAdvice<double>
        {
            HistogramBucketBoundaries = [0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60, 600],
        });

    public void RecordStored(IEnumerable<PostCreated> posts)
    {
        var now = clock.GetUtcNow();
        foreach (var post in posts.Where(post => post is { Origin: PostOrigin.Live, IsEdit: false }))
        {
            _latency.Record((now - post.CreatedAt).TotalSeconds);
        }
    }
}
