using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Graph;

/// <summary>Times query-api's reads of the graph, from its caches and through them from the crawler.</summary>
internal sealed class GraphReads(Report report, ServiceHost api, GraphClient client, CancellationToken cancellation)
{
    private readonly ViewerStore _viewers = api.Get<ViewerStore>();
    private readonly Neighborhoods _graph = api.Get<Neighborhoods>();

    /// <summary>Times the first load of each typical viewer, and weighs the memory that they then hold.</summary>
    public async Task MeasureColdLoadsAsync()
    {
        // Other accounts warm the code up, so that the measured viewers are not yet in the cache.
        await Timings.MeasureAsync(warmUps: 0, runs: 2000, run => LoadAsync(PowerLawGraph.Did(1 + run)), cancellation);

        var bytesBefore = GC.GetTotalMemory(forceFullCollection: true);
        var cold = await Timings.MeasureAsync(
            warmUps: 0, PowerLawGraph.TypicalViewers, run => LoadAsync(PowerLawGraph.TypicalViewer(run)), cancellation);
        var megabytes = (GC.GetTotalMemory(forceFullCollection: true) - bytesBefore) / 1e6;

        report.AddTime("Loading a viewer's state cold", cold.Median, TimeSpan.FromMilliseconds(5));
        report.Add(
            $"{PowerLawGraph.TypicalViewers:N0} warm viewers of 50 follows",
            $"{megabytes:0.0} MB",
            target: "15 MB",
            met: megabytes < 15);

        async Task LoadAsync(string did) => await _viewers.InterestsOfAsync(await _viewers.OpenAsync(did));
    }

    public async Task MeasureWarmReadsAsync()
    {
        var did = Fresh.Did();
        var smallerDid = Fresh.Did();
        await client.WriteAsync(RelationshipKind.Follows, EdgesFrom(did, firstAccount: 1, count: 500));
        await client.WriteAsync(RelationshipKind.Blocked, EdgesFrom(did, firstAccount: 1000, count: 100));
        await client.WriteAsync(RelationshipKind.Follows, EdgesFrom(smallerDid, firstAccount: 1, count: 300));
        await client.RecomputeSimilarityAsync("item-1", cancellation);

        var viewer = await _viewers.OpenAsync(did);
        var smallerViewer = await _viewers.OpenAsync(smallerDid);
        var now = DateTimeOffset.UtcNow;
        var viewerId = AccountId.Of(did);
        var creator = AccountId.Of(PowerLawGraph.Did(7));
        var item = ItemId.Of("item-1");

        // The first two count with a condition so that they read every id, and not only the set's size.
        await MeasureWarmAsync("Blocked set of 100", targetMicroseconds: 100, async () =>
        {
            var cached = await _viewers.GetCachedAsync(viewerId);
            return cached.Blocked.Count(id => id.Value != 0);
        });
        await MeasureWarmAsync("Follows of 500", targetMicroseconds: 500, async () =>
        {
            var cached = await _viewers.GetCachedAsync(viewerId);
            return cached.Follows.Count(id => id.Value != 0);
        });
        await MeasureWarmAsync("One weight", targetMicroseconds: 5, async () =>
        {
            var interests = await _viewers.InterestsOfAsync(viewer);
            return interests.InteractionWith(creator, now);
        });
        await MeasureWarmAsync("Top 50 of 300", targetMicroseconds: 200, async () =>
        {
            var interests = await _viewers.InterestsOfAsync(smallerViewer);
            return interests.Favourites(smallerViewer.Follows, 50).ToArray().Length;
        });
        await MeasureWarmAsync("An item's similar items", targetMicroseconds: 100, async () =>
        {
            var similar = await _graph.SimilarItemsAsync(item);
            return similar.Ids.Length;
        });
        await MeasureWarmAsync("Traversal to depth 1", targetMicroseconds: 2000, () => TraverseAsync(depth: 1));
        await MeasureWarmAsync("Traversal to depth 2", targetMicroseconds: 10_000, () => TraverseAsync(depth: 2));
        await MeasureWarmAsync("Social proof", targetMicroseconds: 10_000, async () =>
        {
            var proof = await SocialProof.ComputeAsync(
                _graph, viewerId, account => !viewer.Blocked.Contains(account), now);
            return proof.Best(200, _ => true).Length;
        });

        async Task<double> TraverseAsync(int depth)
        {
            var walk = await new Traversal(depth).WalkAsync(
                viewerId,
                nodes => _graph.HeaviestAsync(RelationshipKind.Follows, nodes, Neighborhoods.DefaultEdgesPerNode),
                node => !viewer.Blocked.Contains(node),
                now);
            return walk.Nodes.Count;
        }
    }

    /// <summary>Times the first page of recommendations, for 20 viewers in turn.</summary>
    public async Task MeasurePagesAsync()
    {
        var target = TimeSpan.FromMilliseconds(25);
        var warm = await Timings.MeasureAsync(
            warmUps: 400, runs: 400, run => ReadPageAsync(PowerLawGraph.TypicalViewer(run % 20)), cancellation);
        report.AddTime("A for_you page through gRPC", warm.Median, target);

        var cold = await Timings.MeasureAsync(
            warmUps: 0, runs: 200, run => ReadPageAsync(PowerLawGraph.TypicalViewer(100 + run)), cancellation);
        report.Add("A for_you page for a viewer who has not asked before", cold.MedianAndP99);

        var keen = await Timings.MeasureAsync(
            warmUps: 20, runs: 100, _ => ReadPageAsync(PowerLawGraph.KeenViewer), cancellation);
        report.Add("A for_you page after 100,000 likes, one of them shared with a million", keen.MedianAndP99);

        async Task ReadPageAsync(string viewer)
        {
            var page = await client.ListRecommendationsAsync(viewer);
            RequireResult(page.Items.Count == 20);
        }
    }

    private static IEnumerable<(string From, string To)> EdgesFrom(string did, int firstAccount, int count) =>
        Enumerable.Range(firstAccount, count).Select(number => (did, PowerLawGraph.Did(number)));

    private static void RequireResult(bool hasResult)
    {
        if (!hasResult)
        {
            throw new InvalidOperationException("The work gave no result.");
        }
    }

    /// <param name="read">Returns a positive number, such as a count, to show that it found something.</param>
    private async Task MeasureWarmAsync(string work, int targetMicroseconds, Func<Task<double>> read)
    {
        var timings = await Timings.MeasureAsync(
            warmUps: 500, runs: 500, async _ => RequireResult(await read() > 0), cancellation);
        report.AddTime(work, timings.Median, TimeSpan.FromMicroseconds(targetMicroseconds));
    }
}
