using Weir.Simulator;
using Weir.Simulator.Demo;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Links;

/// <summary>
/// Has the simulator judge a member's first page, through the real services. The baseline is the plain score on the
/// same network, with the same merging and moderation.
/// </summary>
internal sealed class QualityBenchmark : IBenchmark
{
    private const int Seeds = 5;
    private const int PageSize = 20;
    private const int RealStoriesWanted = 18;
    private const int CommonLinksWanted = 16;

    private static readonly DemoOptions Dirty = new() { MassFollows = 10_000 };

    /// <summary>The pages count as settled once they have not changed for this long.</summary>
    private static readonly TimeSpan QuietTime = TimeSpan.FromSeconds(5);

    public string Name => "quality";

    public string Summary => "Real stories among the first 20 links, on five dirty networks and a clean one.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        for (var seed = 1; seed <= Seeds; seed++)
        {
            var (best, plain, judge) = await ReadPagesAsync(seed, Dirty, cancellation);
            var real = judge.CountRealStories(best);
            report.Add(
                $"Real stories in the first {PageSize}, dirty network {seed}",
                $"{real}",
                baseline: $"{judge.CountRealStories(plain)} by the plain score",
                target: $"{RealStoriesWanted}",
                met: real >= RealStoriesWanted);
            foreach (var row in best.Where(row => judge.CountRealStories([row]) == 0))
            {
                Report.Progress($"  Not a real story: {row.Title} ({row.Url})");
            }
        }

        var clean = await ReadPagesAsync(seed: 1, new DemoOptions { IsDirty = false }, cancellation);
        var common = clean.Best.Intersect(clean.Plain).Count();
        report.Add(
            $"Links that both orders have in their first {PageSize}, clean network",
            $"{common}",
            target: $"{CommonLinksWanted}",
            met: common >= CommonLinksWanted);
    }

    private static async Task<Pages> ReadPagesAsync(int seed, DemoOptions options, CancellationToken cancellation)
    {
        await using var demo = await DemoNetwork.StartAsync(
            new SimulationOptions { Seed = seed, LogRequests = false }, options);
        await using var stack = await BenchStack.StartWeirAsync(demo.Simulation);
        var members = new MemberService.MemberServiceClient(stack.Grpc());
        var member = await members.AddMemberAsync(
            new AddMemberRequest { Actor = DemoNetwork.MemberHandle }, cancellationToken: cancellation);
        var links = new LinkService.LinkServiceClient(stack.Grpc());
        var networks = new NetworkService.NetworkServiceClient(stack.Grpc());

        // Asking for a page is what has its posts checked, so the pages are read until nothing moves any more.
        var pages = new Pages([], [], demo.Judge);
        var changedAt = DateTimeOffset.UtcNow;
        await Eventually.True(
            async () =>
            {
                cancellation.ThrowIfCancellationRequested();
                var now = new Pages(await ReadAsync(LinkOrder.Best), await ReadAsync(LinkOrder.Score), demo.Judge);
                if (!now.Best.SequenceEqual(pages.Best) || !now.Plain.SequenceEqual(pages.Plain) || await IsBusyAsync())
                {
                    changedAt = DateTimeOffset.UtcNow;
                }

                pages = now;
                return DateTimeOffset.UtcNow - changedAt > QuietTime;
            },
            TimeSpan.FromMinutes(5));
        return pages;

        async Task<List<(string Url, string Title)>> ReadAsync(LinkOrder order)
        {
            var request = new ListTopLinksRequest { Viewer = member.Did, Order = order, PageSize = PageSize };
            var page = await links.ListTopLinksAsync(request, cancellationToken: cancellation);
            return [.. page.Links.Select(link => (link.Url, link.Title))];
        }

        async Task<bool> IsBusyAsync()
        {
            var network = await networks.GetNetworkAsync(
                new GetNetworkRequest { Viewer = member.Did }, cancellationToken: cancellation);
            var previews = await stack.QueryAsync<long>(
                "SELECT count(*) FROM query_api.links WHERE preview_due_at IS NOT NULL");
            return network.State != NetworkState.Ready || network.BackfillQueueDepth > 0 || previews[0] > 0;
        }
    }

    private sealed record Pages(
        List<(string Url, string Title)> Best, List<(string Url, string Title)> Plain, StoryJudge Judge);
}
