using Weir.Shared.Ids;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Feeds;

/// <summary>Times pages of a following feed, read through query-api's gRPC under <c>weir up</c>.</summary>
internal sealed class FeedPageBenchmark : IBenchmark
{
    private const int PageSize = 20;
    private const int LastPage = 100;
    private const int Rounds = 21;

    public string Name => "feed-page";

    public string Summary => "A page of a feed with 1,000 follows, among 5 million entries, beside the plain join.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var stack = await WeirStack.StartAsync([]);
        await using var database = BenchDatabase.Open(stack.Servers.PostgresAsAdministrator());
        var viewer = await new FeedPageData(stack, database, cancellation).LoadAsync();
        var feeds = new FeedService.FeedServiceClient(stack.Grpc());

        List<string> pageTokens = [""];
        while (pageTokens.Count < LastPage)
        {
            var page = await ReadPageAsync(number: pageTokens.Count);
            pageTokens.Add(page.NextPageToken);
        }

        Report.Progress("Reading pages...");
        await Timings.MeasureAsync(warmUps: 0, runs: 3000, run => ReadPageAsync(1 + (run % 40)), cancellation);

        // The two pages take turns, so that whatever else the machine does slows both alike.
        List<TimeSpan> firstPageTimes = [];
        List<TimeSpan> fortiethPageTimes = [];
        for (var round = 0; round < Rounds; round++)
        {
            firstPageTimes.Add(await TimePageAsync(number: 1, warmUps: 0, runs: 25));
            fortiethPageTimes.Add(await TimePageAsync(number: 40, warmUps: 0, runs: 25));
        }

        var first = new Timings(firstPageTimes).Median;
        var fortieth = new Timings(fortiethPageTimes).Median;
        var last = await TimePageAsync(LastPage, warmUps: 10, runs: 50);
        var plain = await Timings.MeasureAsync(
            warmUps: 10, runs: 50, _ => database.ScalarAsync(PlainJoin(viewer), cancellation), cancellation);
        var entries = await database.NumberAsync("SELECT count(*) FROM activity_fanout.entries", cancellation);
        var bytes = await database.NumberAsync(
            "SELECT pg_total_relation_size('activity_fanout.entries')", cancellation);

        report.Add(
            "The first page of 20, p50",
            Report.Time(first),
            baseline: Report.Time(plain.Median),
            target: "5 ms",
            met: first.TotalMilliseconds < 5);
        report.Add(
            "The 40th page, p50",
            $"{Report.Time(fortieth)} ({fortieth / first:0.0}x)",
            target: "2x the first",
            met: fortieth / first <= 2);
        report.Add("The 100th page, past the entries, p50", Report.Time(last));
        report.Add("Entries stored", $"{entries:N0} at {bytes / entries} bytes");

        async Task<TimeSpan> TimePageAsync(int number, int warmUps, int runs)
        {
            var timings = await Timings.MeasureAsync(warmUps, runs, _ => ReadPageAsync(number), cancellation);
            return timings.Median;
        }

        async Task<ListFeedResponse> ReadPageAsync(int number)
        {
            var request = new ListFeedRequest { Viewer = viewer, PageToken = pageTokens[number - 1] };
            var page = await feeds.ListFeedAsync(request, cancellationToken: cancellation);
            if (page.Activities.Count != PageSize)
            {
                throw new InvalidOperationException("A page was short.");
            }

            return page;
        }
    }

    /// <summary>
    /// The baseline joins follows to timelines and uses no entries. It is only SQL, so it pays for
    /// neither filtering nor gRPC.
    /// </summary>
    private static string PlainJoin(string viewer) => $"""
        SELECT a.id, a.text FROM activity_fanout.follows f
        JOIN activity_fanout.timelines t USING (target_id)
        JOIN activity_fanout.activities a ON a.id = t.activity_id
        WHERE f.viewer_id = {NameId.Of(viewer)} AND f.is_active
        ORDER BY t.created_at DESC, t.activity_id DESC LIMIT {PageSize}
        """;
}
