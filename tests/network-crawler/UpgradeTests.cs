using Microsoft.EntityFrameworkCore;
using Weir.Contracts;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.Shared.Storage;
using Weir.Simulator.Bluesky;

namespace Weir.NetworkCrawler.Tests;

internal sealed class UpgradeTests
{
    [Test]
    public async Task ANetworkOfTheFirstReleaseIsKeptAndGoesOnWithNoCrawlAndNoBackfill()
    {
        Account[] all = [];
        await using var rig = await Rig.StartAsync(beforeStart: rig =>
        {
            all = rig.World.Bluesky.CreateAccounts(5);
            return StoreAsRelease1Async(rig, member: all[0], follows: all[1..3], far: all[3], known: all);
        });
        var (member, follows, far, later) = (all[0], all[1..3], all[3], all[4]);

        await Eventually.That(() => rig.TierAsync(far.Did), Is.EqualTo(FilterTier.Outer));
        Assert.That((await rig.NetworkOfAsync(member))[far.Did], Is.EqualTo(2));

        Array.ForEach(follows, follow => follow.Follow(later));
        await rig.ForwardStreamAsync();
        await rig.Bus.WaitForAsync<NetworkChanged>(change => change.Joined.Any(account => account.Did == later.Did));

        Assert.That((await rig.ReadyAsync(member)).SecondDegree, Is.EqualTo(2));
        Assert.That(rig.Bus.Recorded<NetworkChanged>(change => change.Joined.Any(account => account.Did == far.Did)), Is.Empty);
        Assert.That(rig.World.Requests.Count("getFollows"), Is.Zero);
    }

    private static async Task StoreAsRelease1Async(Rig rig, Account member, Account[] follows, Account far, Account[] known)
    {
        var options = new DbContextOptionsBuilder<CrawlerDb>();
        options.UseNpgsql(
                $"{rig.Environment.Postgres(ServiceNames.NetworkCrawler)};Search Path=network_crawler",
                npgsql => npgsql.MigrationsHistoryTable("migrations", "network_crawler"))
            .UseWeirConventions();
        await using var db = new CrawlerDb(options.Options);
        await db.Database.MigrateAsync("Initial");

        var id = AccountId.Of(member.Did);
        var followIds = follows.Select(follow => NameId.Of(follow.Did)).Order().ToArray();
        await db.ExecuteAsync(
            $"""
            INSERT INTO accounts (id, did) SELECT * FROM {RowsOf(known)} AS account;
            INSERT INTO members (id, did, created_at, is_crawling, is_stale, derive_after,
                second_degree, cut_by_cap, blocks_due_at, blocks_tried)
            VALUES ({id}, {member.Did}, now(), false, false, now(), 1, 0, now() + interval '30 minutes', true);
            INSERT INTO edges (from_id, to_id, kind, origins, updated_at, from_name, to_name)
            SELECT {id}, id, 1, 2, now(), {member.Did}, did FROM {RowsOf(follows)} AS follow;
            INSERT INTO follower_counts (to_id, kind, count) SELECT unnest({followIds}), 1, 1;
            INSERT INTO follow_lists (account_id, did, followed, is_embedded, read_at, checked_at)
            SELECT id, did, ARRAY[{NameId.Of(far.Did)}], true, now(), now() FROM {RowsOf(follows)} AS follow
            UNION ALL SELECT {id}, {member.Did}, {followIds}, true, now(), now();
            INSERT INTO network_entries (member_id, account_id, source_count, is_announced)
            VALUES ({id}, {NameId.Of(far.Did)}, 2, true)
            """,
            CancellationToken.None);

        static BulkRows RowsOf(Account[] accounts) =>
            BulkRows.Of(accounts.Select(account => new { Id = AccountId.Of(account.Did), account.Did }));
    }
}
