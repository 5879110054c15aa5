using Npgsql;
using Weir.Shared.Ids;
using Weir.TestSupport;
using Weir.V1;
using static Weir.Bench.Feeds.FeedEvents;

namespace Weir.Bench.Feeds;

/// <summary>Reads a following feed through query-api's gRPC under <c>weir up</c>. The data arrives over the bus.</summary>
internal sealed class FeedPageBenchmark : IBenchmark
{
    private const int Viewers = 5000;
    private const int LargeAccounts = 50;
    private const int SmallAccounts = 950;
    private const int SmallFollowsEach = 50;
    private const int PostsEach = 20;
    private const int PageSize = 20;

    private static readonly TimeSpan LoadLimit = TimeSpan.FromMinutes(30);

    public string Name => "feed-page";

    public string Summary => "A page of a feed with 1,000 follows, among 5 million entries, beside the plain join.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await using var stack = await WeirStack.StartAsync([]);
        await using var database = NpgsqlDataSource.Create(stack.Servers.PostgresAsAdministrator() + ";Pooling=true;Command Timeout=0");
        var viewer = await LoadAsync(stack, database, cancellation);
        var feeds = new FeedService.FeedServiceClient(stack.Grpc());
        List<string> tokens = [""];
        while (tokens.Count < 100)
        {
            tokens.Add((await ReadAsync(tokens[^1])).NextPageToken);
        }

        Report.Progress("Reading pages...");

        // The two pages take turns, so that whatever else the machine does falls on both.
        await Timings.MeasureAsync(warmUps: 0, runs: 3000, run => ReadAsync(tokens[run % 40]), cancellation);
        List<TimeSpan> firsts = [], fortieths = [];
        for (var round = 0; round < 21; round++)
        {
            firsts.Add((await Timings.MeasureAsync(0, 25, _ => ReadAsync(tokens[0]), cancellation)).Median);
            fortieths.Add((await Timings.MeasureAsync(0, 25, _ => ReadAsync(tokens[39]), cancellation)).Median);
        }

        var (first, fortieth) = (new Timings(firsts).Median, new Timings(fortieths).Median);
        var deep = await Timings.MeasureAsync(10, 50, _ => ReadAsync(tokens[99]), cancellation);
        var plain = await Timings.MeasureAsync(10, 50, _ => ScalarAsync(database, PlainJoin(viewer), cancellation), cancellation);
        var entries = await ScalarAsync(database, "SELECT count(*) FROM activity_fanout.entries", cancellation);
        var bytes = await ScalarAsync(database, "SELECT pg_total_relation_size('activity_fanout.entries')", cancellation);
        report.Add("The first page of 20, p50", Report.Time(first), Report.Time(plain.Median), "5 ms", first.TotalMilliseconds < 5);
        report.Add("The 40th page, p50", $"{Report.Time(fortieth)} ({fortieth / first:0.0}x)", "", "2x the first", fortieth / first <= 2);
        report.Add("The 100th page, past the entries, p50", Report.Time(deep.Median));
        report.Add("Entries stored", $"{entries:N0} at {bytes / entries} bytes");

        async Task<ListFeedResponse> ReadAsync(string token)
        {
            var page = await feeds.ListFeedAsync(new() { Viewer = viewer, PageToken = token }, cancellationToken: cancellation);
            return page.Activities.Count == PageSize ? page : throw new InvalidOperationException("A page was short.");
        }
    }

    /// <summary>The baseline: no entries, and nothing but SQL. It does none of the filtering, and no gRPC.</summary>
    private static string PlainJoin(string viewer) => $"""
        SELECT a.id, a.text FROM activity_fanout.follows f
        JOIN activity_fanout.timelines t USING (target_id) JOIN activity_fanout.activities a ON a.id = t.activity_id
        WHERE f.viewer_id = {NameId.Of(viewer)} AND f.is_active ORDER BY t.created_at DESC, t.activity_id DESC LIMIT {PageSize}
        """;

    /// <summary>Everyone follows the large accounts and enough small ones for 1,000 entries. Returns the one who follows all.</summary>
    private static async Task<string> LoadAsync(WeirStack stack, NpgsqlDataSource database, CancellationToken cancellation)
    {
        await using var bus = await BusProbe.StartAsync(stack.Servers.RabbitMqAt(), record: false);
        var (viewers, large, small) = (Accounts(Viewers), Accounts(LargeAccounts), Accounts(SmallAccounts));
        var random = new Random(1);
        var follows = viewers
            .SelectMany((viewer, index) => large.Concat(index == 0 ? small : small.OrderBy(_ => random.Next()).Take(SmallFollowsEach))
                .Select(actor => Follow(viewer, actor)))
            .ToList();

        Report.Progress($"Storing {follows.Count:N0} follows...");
        await DeliverAsync(follows, "SELECT count(*) FROM activity_fanout.follows");

        Report.Progress("Fanning out 5 million entries...");
        var start = DateTimeOffset.UtcNow.AddDays(-1);
        var authors = Enumerable.Repeat(large.Concat(small), PostsEach).SelectMany(round => round).OrderBy(_ => random.Next());
        await DeliverAsync([.. authors.Select((author, at) => Post(author, start.AddSeconds(at)))], "SELECT count(*) FROM query_api.posts");
        await UntilAsync("SELECT count(*) FROM activity_fanout.activities", (LargeAccounts + SmallAccounts) * PostsEach);
        await UntilAsync("SELECT count(*) FROM activity_fanout.fanout_jobs", 0);
        await UntilAsync($"SELECT count(*) FROM activity_fanout.entries WHERE viewer_id = {NameId.Of(viewers[0])}", 1000);
        await ScalarAsync(database, "VACUUM ANALYZE", cancellation);
        await ScalarAsync(database, "CHECKPOINT", cancellation);
        return viewers[0];

        async Task DeliverAsync(IReadOnlyList<Contracts.Messages.BusEvent> events, string countSql)
        {
            foreach (var part in events.Chunk(5000))
            {
                await bus.PublishAsync(part);
            }

            await UntilAsync(countSql, events.Count);
        }

        async Task UntilAsync(string countSql, long count)
        {
            using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
            limit.CancelAfter(LoadLimit);
            while (await ScalarAsync(database, countSql, limit.Token) != count)
            {
                await Task.Delay(1000, limit.Token);
            }
        }
    }

    private static async Task<long> ScalarAsync(NpgsqlDataSource database, string sql, CancellationToken cancellation)
    {
        await using var command = database.CreateCommand(sql);
        return await command.ExecuteScalarAsync(cancellation) as long? ?? 0;
    }
}
