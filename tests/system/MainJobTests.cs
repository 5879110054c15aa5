using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.Faults;
using Weir.Simulator.Bluesky;

namespace Weir.SystemTests;

internal sealed class MainJobTests : WholeSystem
{
    [Test]
    public async Task TheRankingEqualsTheModelThroughDuplicatesReorderingDeletesAndDisconnects([Range(1, 4)] int seed)
    {
        var crowd = new Crowd(World.Bluesky, seed, people: 30, pages: 15);
        var (member, networkSize) = (crowd.Members[0], new BlueskyModel(crowd, []).Network().Count());
        var filtered = (await IngestAsync()).FilterSize;
        await JoinAsync(member);
        await Eventually.That(async () => (await IngestAsync()).FilterSize, Is.EqualTo(filtered + networkSize + 1));
        World.JetstreamHosts.ToList().ForEach(host => (host.DuplicateRate, host.ReorderRate) = (0.1, 0.1));

        // The second host would also cut within the overlap, which it has never sent, and each such cut doubles the pause.
        World.Jetstream.DisconnectRate = 0.01;

        for (var round = 0; round < 3; round++)
        {
            World.JetstreamHosts[0].Down = seed == 4 && round == 1;
            World.JetstreamHosts.ToList().ForEach(host => host.Disconnect());
            crowd.Play(steps: 150, Mood.Absent);
            var expected = new BlueskyModel(crowd, []).Ranking();

            Assert.That(expected, Has.Count.GreaterThan(5));
            await Eventually.That(() => RankingAsync(member, crowd.Site), Is.EqualTo(expected));
        }

        World.JetstreamHosts.ToList().ForEach(host => (host.DuplicateRate, host.ReorderRate, host.DisconnectRate) = (0, 0, 0));
    }

    [Test]
    [DependsOnTest(nameof(TheRankingEqualsTheModelThroughDuplicatesReorderingDeletesAndDisconnects))]
    public async Task ANewMemberGetsYesterdaysLinksFromBothDegreesAndANewFollowsAtOnce()
    {
        var (all, site) = (World.Bluesky.CreateAccounts(5), $"{Fresh.Name()}.example");
        World.Bluesky.OffStream(() =>
        {
            Array.ForEach(all[1..3], follow => all[0].Follow(follow));
            Array.ForEach(all[1..3], follow => follow.Follow(all[3]));
            Array.ForEach(all[2..], account => account.Share($"https://{site}/story-1", at: DateTimeOffset.UtcNow.AddHours(-20)));
        });

        await JoinAsync(all[0]);
        await Eventually.That(() => RankingAsync(all[0], site), Is.EqualTo(new[] { "1: 1 and 1" }));

        all[0].Follow(all[4]);
        await Eventually.That(() => RankingAsync(all[0], site), Is.EqualTo(new[] { "1: 2 and 1" }));
    }

    /// <summary>The probe plays the janitor, whose clock cannot be moved from here. It comes last, since it purges the rest.</summary>
    [Test]
    [DependsOnTest(nameof(ANewMemberGetsYesterdaysLinksFromBothDegreesAndANewFollowsAtOnce))]
    public async Task TenDaysOfSteadyTrafficLeaveRowCountsLevel()
    {
        var (all, site) = (World.Bluesky.CreateAccounts(9), $"{Fresh.Name()}.example");
        World.Bluesky.OffStream(() => Array.ForEach(all[1..8], follow => all[0].Follow(follow)));
        await JoinAsync(all[0]);
        await Eventually.True(AreCreatorsComparedAsync);
        await Eventually.True(() => World.JetstreamHosts.SelectMany(host => host.LikeSubscribers)
            .Any(socket => all[1..8].All(account => socket.Filter.Dids.Contains(account.Did))));
        await using var bus = await BusProbe.StartAsync(Stack.Servers.RabbitMqAt(Servers.ServerAddresses.DefaultName));
        List<Dictionary<string, long>> days = [];

        for (var day = 1; day <= 10; day++)
        {
            Clock.Offset = TimeSpan.FromDays(day);

            // A post that is deleted before it is stored leaves fewer rows, and every day must leave the same number.
            var mistakes = Array.ConvertAll(all[1..8], account => account.Post("Mistake", $"https://{site}/deleted-{day}"));
            await Eventually.That(TodaysReactionsAsync, Is.EqualTo(7));
            Array.ForEach(mistakes, post => post.Delete());

            var outsiders = all[8].Share($"https://{site}/outside-{day}");
            foreach (var account in all[1..8])
            {
                account.Share($"https://{site}/popular-{day}");
                account.Like(all[1].Post("No link"));
                account.Post("Mine alone", $"https://{site}/{account.Handle}-{day}");
            }

            all[1].Repost(outsiders);
            await Eventually.That(
                async () => (await TopAsync(all[0], site)).Count(link => link.Url.EndsWith($"-{day}", StringComparison.Ordinal)),
                Is.EqualTo(9));

            // Each follow made four, and the repost and its post make two more.
            await Eventually.That(TodaysReactionsAsync, Is.EqualTo((4 * 7) + 2));
            await Eventually.True(IsQuietAsync);
            await PurgeAsync(bus, Clock.GetUtcNow());
            days.Add(await RowCountsAsync());
        }

        Assert.That(days[^1]["query_api.shares"], Is.EqualTo((2 * 8) + (4 * 7)), "two days of plain shares, and four of popular ones");

        // Workers write at their own pace, so one day's count can be off by a few. A table that gains a row a day is up on both.
        var growing = days[0].Keys.Where(table => days[8..].Min(day => day[table]) - days[4..6].Max(day => day[table]) >= 3);
        Assert.That(growing.Select(table => $"{table}: {string.Join(' ', days.Select(day => day[table]))}"), Is.Empty);
    }

    private async Task<List<string>> RankingAsync(Account member, string site) =>
        (await TopAsync(member, site)).ConvertAll(BlueskyModel.Describe);

    private static async Task PurgeAsync(BusProbe bus, DateTimeOffset now)
    {
        var request = new PurgeRequested
        {
            RunId = Guid.NewGuid(),
            Owner = "",
            AsOf = now,
            Cutoff = now.AddHours(-36),
            PopularCutoff = now.AddHours(-84),
            MinWeight = 0.17,
        };
        string[] owners = [ServiceNames.FirehoseIngest, ServiceNames.NetworkCrawler, ServiceNames.ActivityFanout, ServiceNames.QueryApi];
        await bus.PublishAsync(owners.Select(owner => request with { Owner = owner }));
        await Eventually.That(
            () => bus.Recorded<PurgeCompleted>(report => report.RunId == request.RunId && report.Finished).Count,
            Is.EqualTo(owners.Length));
    }

    // Similar creators come from the follow lists, whatever the traffic, and are worked out some seconds after a crawl.
    private async Task<bool> AreCreatorsComparedAsync() => (await Stack.QueryAsync<bool>(
        """
        SELECT NOT EXISTS (SELECT FROM network_crawler.follow_lists WHERE NOT is_embedded)
            AND NOT EXISTS (SELECT FROM network_crawler.embeddings WHERE is_stale)
        """))[0];

    private async Task<long> TodaysReactionsAsync() => (await Stack.QueryAsync<long>(
        "SELECT count(*) FROM network_crawler.reactions WHERE at > $1", Clock.GetUtcNow().AddHours(-1)))[0];

    // The last post of the day is a repost, which leaves an interaction with its author, and its link's share is the last signal.
    private async Task<bool> IsQuietAsync() =>
        (await Stack.QueryAsync<long>(
            "SELECT count(*) FROM network_crawler.implicit_edges WHERE to_name LIKE '%/outside-%' AND updated_at > $1",
            Clock.GetUtcNow().AddHours(-1)))[0] > 0;

    /// <summary>Every table but those that are drained or swept within minutes, whatever the janitor does.</summary>
    private async Task<Dictionary<string, long>> RowCountsAsync() => (await Stack.QueryAsync<string>(
        """
        SELECT schemaname || '.' || tablename || ' '
            || (xpath('//count/text()', query_to_xml(format('SELECT count(*) FROM %I.%I', schemaname, tablename), false, true, '')))[1]
        FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')
            AND tablename NOT IN ('outbox', 'share_changes', 'page_snapshots', 'network_changes', 'list_changes', 'departures', 'filter_changes')
        """)).Select(line => line.Split(' ')).ToDictionary(parts => parts[0], parts => long.Parse(parts[1], null));
}
