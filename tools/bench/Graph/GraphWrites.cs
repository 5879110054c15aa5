using Weir.V1;

namespace Weir.Bench.Graph;

/// <summary>Times batches of relationships and of signals, written through query-api's gRPC.</summary>
internal sealed class GraphWrites(Report report, GraphClient client, CancellationToken cancellation)
{
    private const int BatchSize = 2000;
    private const int WritesPerViewer = 10;

    private readonly Random _random = new(1);

    public async Task MeasureRelationshipsAsync()
    {
        await MeasureRelationshipsAsync(RelationshipKind.Saved, RandomItem);
        await MeasureRelationshipsAsync(RelationshipKind.Follows, RandomTypicalViewer);
    }

    public async Task MeasureSignalsAsync()
    {
        var median = await TimeBatchesAsync(() => client.RecordAsync(RandomViewers().Select(RandomView), cancellation));
        var rate = BatchSize / median.TotalSeconds;
        report.Add("Signals, batched", $"{rate:N0}/s", target: "10,000/s", met: rate >= 10_000);
    }

    private async Task MeasureRelationshipsAsync(RelationshipKind kind, Func<string> randomTarget)
    {
        var median = await TimeBatchesAsync(
            () => client.WriteAsync(kind, RandomViewers().Select(viewer => (viewer, randomTarget()))));
        report.AddTime($"Explicit writes ({kind}), batched, each", median / BatchSize, TimeSpan.FromMicroseconds(50));
    }

    private async Task<TimeSpan> TimeBatchesAsync(Func<Task> writeBatch)
    {
        var timings = await Timings.MeasureAsync(warmUps: 10, runs: 20, _ => writeBatch(), cancellation);
        return timings.Median;
    }

    /// <summary>Returns the viewer of each write in a batch: 200 accounts, ten times each.</summary>
    private IEnumerable<string> RandomViewers()
    {
        for (var index = 0; index < BatchSize / WritesPerViewer; index++)
        {
            var viewer = PowerLawGraph.Did(1 + _random.Next(PowerLawGraph.Accounts));
            for (var write = 0; write < WritesPerViewer; write++)
            {
                yield return viewer;
            }
        }
    }

    private RecordSignalRequest RandomView(string viewer) =>
        new() { Kind = SignalKind.View, Viewer = viewer, Item = RandomItem() };

    /// <summary>Cubing the random number favours the first items, as the seeded graph does.</summary>
    private string RandomItem()
    {
        var index = (int)(Math.Pow(_random.NextDouble(), 3) * PowerLawGraph.Accounts * PowerLawGraph.ItemsPerAccount);
        return $"item-{1 + index}";
    }

    private string RandomTypicalViewer() => PowerLawGraph.TypicalViewer(_random.Next(PowerLawGraph.TypicalViewers));
}
