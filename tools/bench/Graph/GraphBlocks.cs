using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Weir.NetworkCrawler;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Graph;

/// <summary>Times blocks that each undo a follow and 20 likes, through gRPC and inside the crawler.</summary>
internal sealed class GraphBlocks(
    Report report, ServiceHost crawler, GraphClient client, CancellationToken cancellation)
{
    private const int WarmUps = 700;
    private const int Runs = 300;
    private const int BlocksPerMeasurement = WarmUps + Runs;
    private const int LikesEach = 20;

    /// <summary>
    /// The pause before a timed block, so that it does not wait for the events and the change of
    /// filter that the previous one caused.
    /// </summary>
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    public async Task MeasureAsync()
    {
        var blocks = Enumerable.Range(0, 2 * BlocksPerMeasurement)
            .Select(index => new Block(PowerLawGraph.TypicalViewer(index), Creator: Fresh.Did()))
            .ToArray();
        foreach (var batch in blocks.Chunk(100))
        {
            await client.RecordAsync(batch.SelectMany(LikesBefore), cancellation);
            await client.WriteAsync(RelationshipKind.Follows, batch.Select(block => (block.Viewer, block.Creator)));
        }

        var throughGrpc = await TimeAsync(blocks[..BlocksPerMeasurement], WriteThroughGrpcAsync);
        var inCrawler = await TimeAsync(blocks[BlocksPerMeasurement..], WriteInCrawlerAsync);
        report.AddTime("A block with 20 engaged items", inCrawler, TimeSpan.FromMilliseconds(5));
        report.Add("The same through gRPC", Report.Time(throughGrpc));
    }

    private static IEnumerable<RecordSignalRequest> LikesBefore(Block block) =>
        Enumerable.Range(0, LikesEach).Select(_ => new RecordSignalRequest
        {
            Kind = SignalKind.Like,
            Viewer = block.Viewer,
            Creator = block.Creator,
            Item = Fresh.Name(),
        });

    private Task WriteThroughGrpcAsync(Block block) =>
        client.WriteAsync(RelationshipKind.Blocked, [(block.Viewer, block.Creator)]);

    private async Task WriteInCrawlerAsync(Block block)
    {
        await using var scope = crawler.Services.CreateAsyncScope();
        var key = new EdgeKey(RelationshipKind.Blocked, block.Viewer, block.Creator);
        var write = new EdgeWrite(key, DateTimeOffset.UtcNow);
        var db = scope.ServiceProvider.GetRequiredService<CrawlerDb>();
        var writer = scope.ServiceProvider.GetRequiredService<EdgeWriter>();
        await db.WithAccountsLockedAsync(
            [key.FromId],
            locked => writer.WriteAsync(locked, [write], EdgeOrigins.Api, cancellation),
            cancellation);
    }

    private async Task<TimeSpan> TimeAsync(Block[] blocks, Func<Block, Task> write)
    {
        foreach (var block in blocks[..WarmUps])
        {
            cancellation.ThrowIfCancellationRequested();
            await write(block);
        }

        List<TimeSpan> times = [];
        foreach (var block in blocks[WarmUps..])
        {
            await Task.Delay(Pause, cancellation);
            var started = Stopwatch.GetTimestamp();
            await write(block);
            times.Add(Stopwatch.GetElapsedTime(started));
        }

        return new Timings(times).Median;
    }

    private sealed record Block(string Viewer, string Creator);
}
