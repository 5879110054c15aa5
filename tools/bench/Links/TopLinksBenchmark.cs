using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.TestSupport;
using Weir.V1;

namespace Weir.Bench.Links;

/// <summary>A member's first page through the real services, while posts keep arriving, beside the same ranking in plain SQL.</summary>
internal sealed class TopLinksBenchmark : IBenchmark
{
    private const int PostsPerSecond = 100;

    public string Name => "top-links";

    public string Summary => "Top links for 1,000 + 50,000 accounts over 1,000,000 shares, and at a tenth of that.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        await MeasureAsync(report, follows: 100, cancellation);
        await MeasureAsync(report, follows: 1000, cancellation);
    }

    private static async Task MeasureAsync(Report report, int follows, CancellationToken cancellation)
    {
        var (accounts, shares, member) = (51 * follows, 1000 * follows, Fresh.Did());
        await using var rig = await BenchStack.StartAsync();
        var stack = rig.Stack;
        await SeedAsync(stack, NameId.Of(member), follows, accounts, shares);
        await using var bus = await BusProbe.StartAsync(stack.Servers.RabbitMqAt(Servers.ServerAddresses.DefaultName), record: false);

        var links = new LinkService.LinkServiceClient(stack.Grpc());
        var request = new ListTopLinksRequest { Viewer = member };
        var first = await links.ListTopLinksAsync(request, cancellationToken: cancellation);
        var expected = await stack.QueryAsync<string>(PlainSql, NameId.Of(member));
        if (!first.Links.Select(link => link.Url).SequenceEqual(expected) || expected.Count != 20)
        {
            throw new InvalidOperationException("The ranking is not the one that SQL gives.");
        }

        Report.Progress($"Asking for pages over {shares:N0} shares...");
        using var done = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var ingest = KeepPostingAsync(bus, accounts, done.Token);
        var footprint = new Footprint(stack);

        // No two of these are equal, so none shares another's ranking. The longer windows hold the same shares.
        var afresh = await Timings.MeasureAsync(
            200, 300, run => links.ListTopLinksAsync(new(request) { WindowHours = 25 + run }).ResponseAsync, cancellation);
        var ours = await Timings.MeasureAsync(200, 1500, _ => links.ListTopLinksAsync(request).ResponseAsync, cancellation);
        footprint.AddTo(report, $"{shares:N0} shares", ServiceNames.QueryApi);
        var plain = await Timings.MeasureAsync(1, 3, _ => stack.QueryAsync<string>(PlainSql, NameId.Of(member)), cancellation);
        await done.CancelAsync();
        await ingest.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        foreach (var (how, times) in new[] { ("asked again and again", ours), ("ranked afresh", afresh) })
        {
            report.Add(
                $"Top links, {accounts:N0} accounts, {shares:N0} shares, {how}",
                $"p50 {Report.Time(times.Median)}, p99 {Report.Time(times.Percentile(99))} ({plain.Median / times.Median:0}x)",
                Report.Time(plain.Median),
                follows == 1000 ? "10x, p99 50 ms" : "",
                follows == 1000 ? plain.Median / times.Median >= 10 && times.Percentile(99).TotalMilliseconds < 50 : null);
        }
    }

    private const string PlainSql = """
        SELECT url FROM (
            SELECT link_id, sum(weight) AS score, max(latest) AS latest FROM (
                SELECT link_id, max(weight) AS weight, max(shared_at) AS latest
                FROM (SELECT to_id AS account_id, 10 AS weight FROM network_crawler.edges WHERE from_id = $1 AND kind = 1
                    UNION ALL SELECT account_id, 3 FROM network_crawler.network_entries WHERE member_id = $1) network
                JOIN query_api.shares USING (account_id) WHERE shared_at > now() - interval '24 hours' GROUP BY link_id, account_id) sharers
            GROUP BY link_id ORDER BY 2 DESC, 3 DESC LIMIT 20) best
        JOIN query_api.links ON id = link_id ORDER BY score DESC, latest DESC
        """;

    // Every share is by the network and inside the window, which is the most work that this many can be. Links follow a power law.
    private static Task<List<int>> SeedAsync(WeirStack stack, long member, int follows, int accounts, int shares) => stack.QueryAsync<int>(
        $"""
        SELECT 1 FROM setseed(0.5);
        CREATE TEMPORARY TABLE people AS
        SELECT n, 'did:example:' || n AS did, {Sql.NameId("'did:example:' || n")} AS id FROM generate_series(1, {accounts}) n;
        INSERT INTO network_crawler.accounts (id, did, handle, profile_read_at) SELECT id, did, 'person' || n || '.test', now() FROM people;
        INSERT INTO network_crawler.edges SELECT {member}, id, 1, 1, now(), 'member', did FROM people WHERE n <= {follows};
        INSERT INTO network_crawler.network_entries SELECT {member}, id, 2, true FROM people WHERE n > {follows};
        INSERT INTO query_api.accounts (id, did) SELECT id, did FROM people;
        INSERT INTO query_api.links (id, seen_at, awkwardness, is_fetched, canonical_url, url, site, title)
        SELECT n, now(), 0, true, 'https://news.example/' || n, 'https://news.example/' || n, 'news.example', 'Story ' || n
        FROM generate_series(1, {shares / 3}) n;
        INSERT INTO query_api.shares (post_id, link_id, account_id, shared_at, kind, restrictions)
        SELECT post, link, id, at, 1, 0 FROM (
            SELECT post, 1 + floor(power(random(), 3) * {shares / 3}) AS link, 1 + floor(random() * {accounts})::int AS n,
                now() - random() * interval '23 hours' AS at FROM generate_series(1, {shares}) post) drawn JOIN people USING (n);
        CREATE INDEX baseline ON query_api.shares (shared_at) INCLUDE (account_id, link_id);
        ANALYZE;
        INSERT INTO query_api.share_changes (account_ids) SELECT array_agg(id) FROM people
        """);

    private static async Task KeepPostingAsync(BusProbe bus, int accounts, CancellationToken cancellation)
    {
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(1.0 / PostsPerSecond) * 5);
        var random = new Random(1);
        while (await timer.WaitForNextTickAsync(cancellation))
        {
            var authors = Enumerable.Range(0, 5).Select(_ => $"did:example:{random.Next(1, accounts)}");
            await bus.PublishAsync(authors.Select(author => new PostCreated
            {
                Uri = $"at://{author}/app.bsky.feed.post/{Fresh.Name()}",
                Author = author,
                Kind = PostKind.Post,
                Revision = "1",
                CreatedAt = DateTimeOffset.UtcNow,
                Origin = PostOrigin.Live,
                Links = [new($"https://live.example/{Fresh.Name()}", "Live")],
            }));
        }
    }
}
