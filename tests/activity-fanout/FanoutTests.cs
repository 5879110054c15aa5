using Npgsql;
using Weir.ActivityFanout.Delivery;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using static Weir.ActivityFanout.Tests.Events;
using static Weir.ActivityFanout.Tests.RunningService;

namespace Weir.ActivityFanout.Tests;

internal sealed class FanoutTests
{
    [Test]
    public async Task APostOnTheBusReachesAFollowerAndIsAnnouncedOnce()
    {
        var (actor, follower) = (Fresh.Did(), Fresh.Did());
        var (post, later) = (Post(actor, 0), Post(actor, 1));

        await Probe.DeliverAsync(Host, Follow(follower, actor), post, post);
        await Probe.DeliverAsync(Host, post, later);

        Assert.That(await ItemsAsync(Following(follower)), Is.EqualTo(new[] { later.Uri, post.Uri }));
        await Probe.WaitForAsync<ActivityAdded>(added => added.Item == later.Uri);
        Assert.That(Probe.Recorded<ActivityAdded>(added => added.Item == post.Uri), Has.Count.EqualTo(1).And.All.Property("IsPost").True);
    }

    [Test]
    public async Task CrossingTheThresholdEitherWayLosesAndDoublesNothing()
    {
        var (actor, followers) = (Fresh.Did(), Dids(Threshold));
        var (below, above, belowAgain) = (Post(actor, 0), Post(actor, 1), Post(actor, 2));

        await ApplyAsync([.. followers[1..].Select(follower => Follow(follower, actor)), below]);
        await ApplyAsync(Follow(followers[0], actor), above);
        await FanoutsFinishedAsync();
        Assert.That(await EntriesAsync(followers), Is.EqualTo(Threshold), "Only the first post has entries.");

        await ApplyAsync(Unfollow(followers[^1], actor), belowAgain);
        await FanoutsFinishedAsync();

        Assert.That(await EntriesAsync(followers), Is.EqualTo(2 * (Threshold - 1)));
        Assert.That(await ItemsAsync(Following(followers[^1])), Is.Empty);
        foreach (var follower in followers[..^1])
        {
            Assert.That(await ItemsAsync(Following(follower)), Is.EqualTo(new[] { belowAgain.Uri, above.Uri, below.Uri }));
        }
    }

    [Test]
    public async Task AStalledFanoutIsAlreadyReadableDelaysNoOtherAndResumes()
    {
        var (large, small, followers) = (Fresh.Did(), Fresh.Did(), Dids(Threshold - 1).OrderBy(NameId.Of).ToArray());
        var (stalled, quick) = (Post(large, 0), Post(small, 1));
        await ApplyAsync([.. followers.Select(follower => Follow(follower, large)), Follow(followers[0], small)]);

        // An uncommitted twin of the last follower's entry makes the second chunk wait. Then that chunk's connection is cut.
        await using var connection = new NpgsqlConnection(RunningService.Environment.Postgres());
        await connection.OpenAsync();
        await using var obstacle = await connection.BeginTransactionAsync();
        await using var twin = new NpgsqlCommand("INSERT INTO activity_fanout.entries VALUES ($1, $2, $3)", connection)
        {
            Parameters = { new() { Value = NameId.Of(followers[^1]) }, new() { Value = At(0) }, new() { Value = NameId.Of(stalled.Uri) } },
        };
        await twin.ExecuteNonQueryAsync();
        await ApplyAsync(stalled);
        await Eventually.That(() => EntriesAsync(followers), Is.EqualTo(ChunkSize));

        await ApplyAsync(quick);
        Assert.That(await ItemsAsync(Following(followers[0])), Is.EqualTo(new[] { quick.Uri, stalled.Uri }));
        Assert.That(await ItemsAsync(Following(followers[^1])), Is.EqualTo(new[] { stalled.Uri }));

        await Eventually.That(
            () => RunningService.Environment.QueryAsync<bool>(
                "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE $1 = ANY(pg_blocking_pids(pid))", connection.ProcessID),
            Is.Not.Empty);
        await obstacle.RollbackAsync();
        await FanoutsFinishedAsync();
        Assert.That(await EntriesAsync(followers), Is.EqualTo(followers.Length + 1));
        Assert.That(
            await RunningService.Environment.QueryAsync<bool>(
                "SELECT is_merged FROM activity_fanout.targets WHERE id = $1", NameId.Of(stalled.Author)),
            Is.EqualTo([false]),
            "Reads would go on opening this account's timeline for ever.");
    }

    [TestCase(true)]
    [TestCase(false)]
    public async Task AFeedKeepsFewEntriesAndPagesOnPastThem(bool followsFirst)
    {
        var (actor, viewer) = (Fresh.Did(), Fresh.Did());
        var posts = Enumerable.Range(0, 3 * MaxEntries).Select(at => Post(actor, at)).ToList();

        await ApplyAsync(followsFirst ? [Follow(viewer, actor), .. posts] : [.. posts, Follow(viewer, actor)]);
        await FanoutsFinishedAsync();

        await Eventually.That(() => EntriesAsync(viewer), Is.EqualTo(MaxEntries));
        Assert.That(await ItemsAsync(Following(viewer)), Is.EqualTo(posts.Select(post => post.Uri).Reverse()));
    }

    [Test]
    public async Task AnUnfollowKeepsWhatStillArrivesByACollection()
    {
        var (actor, viewer, collection) = (Fresh.Did(), Fresh.Did(), Fresh.Name());
        await ApplyAsync(Follow(viewer, actor), Follow(viewer, collection));
        await Client.AddActivityAsync(Call(actor, "loose", 0));
        await Client.AddActivityAsync(Call(actor, "collected", 1, collection));
        Assert.That(await EntriesAsync(viewer), Is.EqualTo(2));

        await ApplyAsync(Unfollow(viewer, actor));

        Assert.That(await ItemsAsync(Following(viewer)), Is.EqualTo(new[] { "collected" }));
    }

    [Test]
    public void OneTransactionWritesTheSmallestFanoutsUpToAChunk() => Assert.That(
        FanoutRule.Plan([5000, 4999, 10, 4000, 3000], followers => followers, new FeedOptions()),
        Is.EqualTo(new[]
        {
            (10, FanoutRoute.Written), (3000, FanoutRoute.Written), (4000, FanoutRoute.Written),
            (4999, FanoutRoute.Writing), (5000, FanoutRoute.Merged),
        }));
}
