using Grpc.Core;
using Weir.Contracts;
using Weir.Contracts.Messages;
using static Weir.ActivityFanout.Tests.Events;
using static Weir.ActivityFanout.Tests.RunningService;

namespace Weir.ActivityFanout.Tests;

internal sealed class RetentionTests
{
    [Test]
    public async Task OldPostsGoAndSavesStay()
    {
        // Long before any other test's events.
        const int Old = -1_000_000;
        var (actor, viewer) = (Fresh.Did(), Fresh.Did());
        var (expired, reposted, deleted) = (Post(actor, Old), Post(actor, Old + 1, "Old but reposted"), Post(actor, Old + 2));
        var card = Card(actor, Old + 3);
        await ApplyAsync(Follow(viewer, actor), expired, reposted, Delete(deleted), card, Repost(actor, reposted, 0));
        await ApplyAsync(Unfollow(viewer, Fresh.Did()) with { At = At(Old) });
        await FanoutsFinishedAsync();

        var forecast = await PurgeAsync(At(Old + 10), dryRun: true);
        Assert.That(await ReadAsync(Following(viewer)), Has.Count.EqualTo(3));
        var report = await PurgeAsync(At(Old + 10), dryRun: false);

        string[] tables = ["activities", "timelines", "entries", "follows"];
        Assert.That(tables.Select(table => report.Removed[table]), Is.EqualTo(new[] { 2, 2, 2, 1 }));
        Assert.That(tables.Select(table => forecast.Removed[table]), Is.EqualTo(new[] { 2, 2, 2, 1 }));
        Assert.That(
            (await ReadAsync(Following(viewer))).Select(activity => (activity.Item, activity.Text)),
            Is.EqualTo(new[] { (reposted.Uri, "Old but reposted"), (card.Uri, "") }));
    }

    [Test]
    public async Task AfterEverythingHasExpiredOnlySavesAndFollowsAreLeftAndAnOldStreamIsToldSo()
    {
        var (actor, viewer) = (Fresh.Did(), Fresh.Did());
        var removedCard = Card(actor, 0);
        await ApplyAsync([Follow(viewer, actor), Remove(removedCard), Collect(actor, removedCard, CollectionOf(actor), 1)]);
        await ApplyAsync(Enumerable.Range(0, 2500).Select(at => Post(Fresh.Did(), at)).Append(Post(actor, 0)));
        await Client.AddActivityAsync(Call(actor, "song", 0));
        await FanoutsFinishedAsync();

        await PurgeAsync(DateTimeOffset.UtcNow.AddMinutes(1), dryRun: false);

        Assert.That(await ItemsAsync(Following(viewer)), Is.EqualTo(new[] { "song" }));
        var leftovers = await RunningService.Environment.QueryAsync<string>("""
            SELECT 'activity' FROM activity_fanout.activities WHERE kind <> 4
            UNION SELECT 'addition' FROM activity_fanout.additions WHERE is_removed OR item = $1
            UNION SELECT 'arrival' FROM activity_fanout.arrivals
            UNION SELECT 'entry' FROM activity_fanout.entries WHERE activity_id NOT IN (SELECT id FROM activity_fanout.activities)
            UNION SELECT 'timeline' FROM activity_fanout.timelines WHERE activity_id NOT IN (SELECT id FROM activity_fanout.activities)
            UNION SELECT 'targets' FROM activity_fanout.targets HAVING count(*) > 2500
            """,
            removedCard.Uri);
        Assert.That(leftovers, Is.Empty);
        await RpcAssert.FailsAsync(Client.ReadArrivalsAsync(new() { Query = By(actor), After = 1, Until = 2 }), StatusCode.OutOfRange);
    }

    private static async Task<PurgeCompleted> PurgeAsync(DateTimeOffset cutoff, bool dryRun)
    {
        var request = new PurgeRequested
        {
            RunId = Guid.NewGuid(),
            Owner = ServiceNames.ActivityFanout,
            AsOf = DateTimeOffset.UtcNow,
            Cutoff = cutoff,
            DryRun = dryRun,
        };
        await Probe.PublishAsync(request);
        return await Probe.WaitForAsync<PurgeCompleted>(report => report.RunId == request.RunId);
    }
}
