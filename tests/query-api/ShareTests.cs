using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

internal sealed class ShareTests
{
    private string _site = null!;
    private string[] _people = null!;

    [SetUp]
    public void Name() => (_site, _people) = (FreshSite(), Dids(5));

    [Test]
    public async Task AnAccountCountsOnceHoweverOftenAndHoweverItSpellsALink()
    {
        await DeliverAsync(
            Post(_people[0], $"http://m.{_site}/a/?utm_source=x", $"https://{_site}/a#top"),
            Post(_people[0], $"https://www.{_site}/a"),
            Post(_people[1], $"https://{_site}/a", $"https://{_site}/wave.gif", $"https://https://{_site}/b"));

        Assert.That(
            (await TopAsync(_site)).Select(link => (link.Url, link.Shares, link.Title)),
            Is.EqualTo(new[] { ($"https://www.{_site}/a", 2, "A title") }));
    }

    [Test]
    public async Task RepostsAndQuotesShareLinksTwoLevelsDeepInAnyOrder([Range(1, 3)] int seed)
    {
        var post = Post(_people[0], $"https://{_site}/a");
        var quote = Quote(_people[1], post);
        var second = Quote(_people[2], quote);
        PostCreated[] posts = [post, quote, second, Repost(_people[3], quote), Repost(_people[4], second)];
        new Random(seed).Shuffle(posts);
        foreach (var one in posts)
        {
            await DeliverAsync(one);
        }

        Assert.That((await TopAsync(_site)).Single().Sharers.Select(sharer => sharer.Did), Is.EquivalentTo(_people[..4]));

        await DeliverAsync(Deletion(quote));
        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/a 1" }));
    }

    [Test]
    public async Task ALookedUpPostLendsItsLinksAndCountsOnlyOnceItIsWitnessed()
    {
        var post = Post(_people[0], $"https://{_site}/a") with { Revision = "", Origin = PostOrigin.LookUp };
        await DeliverAsync(Repost(_people[1], post), post);
        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/a 1" }));

        await DeliverAsync(post with { Origin = PostOrigin.Backfill });
        await DeliverAsync(post);
        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/a 2" }));
    }

    [Test]
    public async Task TheLaterRevisionWinsAndALateCreateStaysDead()
    {
        var edited = Post(_people[0], $"https://{_site}/old");
        var emptied = Post(_people[1], $"https://{_site}/old");
        var deleted = Post(_people[2], $"https://{_site}/old");
        await DeliverAsync(
            edited with { Revision = NextRevision(), IsEdit = true, Links = [new($"https://{_site}/new")] },
            emptied with { Revision = NextRevision(), IsEdit = true, Links = [] },
            Deletion(deleted));
        await DeliverAsync(edited, emptied, deleted, deleted with { Revision = "", Origin = PostOrigin.Backfill });

        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/new 1" }));
    }

    [Test]
    public async Task AnInactiveAccountIsHiddenUntilItReturnsAndADeletedOneIsErased()
    {
        var post = Post(_people[0], $"https://{_site}/a");
        var now = DateTimeOffset.UtcNow;
        await DeliverAsync(post, Repost(_people[1], post), Post(_people[2], $"https://{_site}/a"));

        await DeliverAsync(new AccountChanged(_people[0], AccountChange.Hidden, now));
        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/a 1" }));

        await DeliverAsync(
            new AccountChanged(_people[0], AccountChange.Restored, now.AddSeconds(1)),
            new AccountChanged(_people[0], AccountChange.Hidden, now));
        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/a 3" }));

        await DeliverAsync(
            new AccountChanged(_people[0], AccountChange.Restored, now.AddSeconds(3)),
            new AccountChanged(_people[0], AccountChange.Deleted, now.AddSeconds(2)));
        await DeliverAsync(post);
        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/a 1" }));
    }

    [Test]
    public async Task WhatPeopleAskedNotToBeShownIsNot()
    {
        await RelateAsync(RelationshipKind.Follows, _people[4], _people[..3]);
        await DeliverAsync(
            Post(_people[0], $"https://{_site}/hidden"),
            Post(_people[1], $"https://{_site}/followers"),
            Post(_people[2], $"https://{_site}/adult") with { Labels = ["porn"] },
            new VisibilityChanged(_people[0], Restrictions.Hidden, 2),
            new VisibilityChanged(_people[0], Restrictions.None, 1),
            new VisibilityChanged(_people[1], Restrictions.FollowersOnly, 1));

        Assert.That(await CountsAsync(_site), Is.Empty);
        Assert.That(
            await CountsAsync(_site, r => (r.Viewer, r.IncludeAdult) = (_people[4], true)),
            Is.EquivalentTo(new[] { "/followers 1", "/adult 1" }));
    }

    [Test]
    public async Task ASavedLinkIsAShareUntilItIsRemoved()
    {
        var added = new ActivityAdded
        {
            Id = Fresh.Name(),
            Version = 9,
            Actor = _people[0],
            Item = "card",
            CreatedAt = DateTimeOffset.UtcNow,
            Link = new($"https://{_site}/a"),
        };
        await DeliverAsync(added);
        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/a 1" }));
        await Bus.WaitForAsync<LinkShared>(share => share.Account == _people[0] && share.Link == $"https://{_site}/a");

        await DeliverAsync(new ActivityRemoved(added.Id, 10, added.Actor, added.Item, added.CreatedAt));
        await DeliverAsync(added);
        Assert.That(await CountsAsync(_site), Is.Empty);
    }

    [Test]
    public async Task AMastodonShareCountsForItsMemberAloneUntilTheyUnlink()
    {
        var now = DateTimeOffset.UtcNow;
        var status = new StatusShared
        {
            Member = _people[0],
            Uri = "https://social.example/statuses/1",
            Entry = 1,
            Sharer = "https://social.example/@wren",
            Handle = "wren@social.example",
            Links = [new($"https://{_site}/a")],
            CreatedAt = now,
            LinkedAt = now,
        };
        await DeliverAsync(status);

        var link = (await TopAsync(_site, r => r.Viewer = _people[0])).Single();
        Assert.That((link.FirstDegreeShares, link.Sharers.Single().Handle), Is.EqualTo((1, status.Handle)));
        Assert.That(await TopAsync(_site), Is.Empty);
        Assert.That(await TopAsync(_site, r => r.Viewer = _people[1]), Is.Empty);

        await DeliverAsync(new MastodonUnlinked(_people[0], now.AddSeconds(1)));
        await DeliverAsync(status);
        Assert.That(await TopAsync(_site, r => r.Viewer = _people[0]), Is.Empty);
    }

    [Test]
    public async Task AReleasedAccountsSharesGoAndCanComeBack()
    {
        var post = Post(_people[0], $"https://{_site}/a");
        await DeliverAsync(post, Repost(_people[1], post));
        await DeliverAsync(new AccountReleased(_people[0], DateTimeOffset.UtcNow));
        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/a 1" }));

        await DeliverAsync(post with { Revision = "", Origin = PostOrigin.Backfill });
        Assert.That(await CountsAsync(_site), Is.EqualTo(new[] { "/a 2" }));
    }

    [Test]
    public async Task OfTwoCardsWithAVoteEachTheEarliestStandsWholeInAnyOrder([Values] bool isLate)
    {
        var url = $"https://{_site}/a";
        PostCreated[] posts = [Post(_people[0], url), Post(_people[1]) with { Links = [new(url, "Later", "Its description")] }];
        await DeliverAsync(posts[isLate ? 1 : 0]);
        await DeliverAsync(posts[isLate ? 0 : 1]);

        Assert.That((await TopAsync(_site)).Select(link => (link.Title, link.Description)), Is.EqualTo(new[] { ("A title", "") }));
    }

    [Test]
    public async Task CharactersThatPostgresRefusesAreReplaced()
    {
        await DeliverAsync(
            Post(_people[0]) with { Text = "a\0", Links = [new($"https://{_site}/a", "Nul\0 here\n", ImageUrl: "javascript:alert(1)")] });

        Assert.That((await TopAsync(_site)).Select(link => (link.Title, link.ImageUrl)), Is.EqualTo(new[] { ("Nul\uFFFD here", "") }));
    }
}
