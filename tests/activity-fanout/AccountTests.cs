using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using static Weir.ActivityFanout.Tests.Events;
using static Weir.ActivityFanout.Tests.RunningService;

namespace Weir.ActivityFanout.Tests;

internal sealed class AccountTests
{
    [Test]
    public async Task ADeletedAccountIsErasedAndStaysSo()
    {
        var (actor, friend, viewer) = (Fresh.Did(), Fresh.Did(), Fresh.Did());
        var (post, card, afterwards) = (Post(actor, 0), Card(actor, 1), Post(actor, 30));
        await ApplyAsync(Follow(viewer, actor), Follow(viewer, friend), post, card, Repost(friend, post, 2));

        await Probe.DeliverAsync(Host, new AccountChanged(actor, AccountChange.Deleted, At(10)));
        await ApplyAsync(new AccountChanged(actor, AccountChange.Restored, At(20)), post, card, afterwards);

        Assert.That(await ItemsAsync(Following(viewer)), Is.EqualTo(new[] { afterwards.Uri }));
        Assert.That(await StoredItemsAsync(actor), Is.EqualTo(new[] { afterwards.Uri }));
        await Probe.WaitForAsync<ActivityRemoved>(removed => removed.Item == card.Uri);
    }

    [Test]
    public async Task AnAccountsLabelsKeepItsPostsAndRepostsOfThemOut()
    {
        var post = Post(Fresh.Did(), 0);
        var repost = Repost(Fresh.Did(), post, 1);
        await ApplyAsync(post, repost);

        await Probe.DeliverAsync(Host, new VisibilityChanged(post.Author, Restrictions.Adult, Version: 2));
        await ApplyAsync(new VisibilityChanged(post.Author, Restrictions.None, Version: 1));

        Assert.That(await Task.WhenAll(ItemsAsync(By(post.Author)), ItemsAsync(By(repost.Author))), Has.All.Empty);
        Assert.That(await ItemsAsync(new(By(post.Author)) { IncludeAdult = true }), Is.EqualTo(new[] { post.Uri }));
    }

    [Test]
    public async Task AReleasedAccountKeepsWhatAnAppWroteAndWhatOthersShow()
    {
        var (actor, friend) = (Fresh.Did(), Fresh.Did());
        var (reposted, plain) = (Post(actor, 0, "Still wanted"), Post(actor, 1));
        await ApplyAsync(reposted, plain, Card(actor, 2), Repost(friend, reposted, 3));
        await Client.AddActivityAsync(Call(actor, "song", 4));

        await Probe.DeliverAsync(Host, new AccountReleased(actor, At(10)));

        Assert.That(await StoredItemsAsync(actor), Is.EquivalentTo(new[] { reposted.Uri, "song", "song" }));
        Assert.That(await ItemsAsync(By(actor)), Is.EqualTo(new[] { "song" }));
        Assert.That((await ReadAsync(By(friend))).Single().Text, Is.EqualTo("Still wanted"));
    }

    [Test]
    public async Task AReleaseThatANewFollowHasOvertakenRemovesNothing()
    {
        var post = Post(Fresh.Did(), 0);

        await ApplyAsync(post, Follow(Fresh.Did(), post.Author) with { At = At(20) }, new AccountReleased(post.Author, At(10)));

        Assert.That(await ItemsAsync(By(post.Author)), Is.EqualTo(new[] { post.Uri }));
    }

    private static Task<List<string>> StoredItemsAsync(string actor) => RunningService.Environment.QueryAsync<string>(
        """
        SELECT item FROM activity_fanout.activities WHERE actor_id = $1
        UNION ALL SELECT item FROM activity_fanout.additions WHERE actor_id = $1
        """,
        NameId.Of(actor));
}
