using Grpc.Core;
using Weir.Contracts.Messages;
using Weir.V1;
using static Weir.ActivityFanout.Tests.Events;
using static Weir.ActivityFanout.Tests.RunningService;

namespace Weir.ActivityFanout.Tests;

internal sealed class ReadingTests
{
    [Test]
    public async Task APostRepostedByFiveFollowsShowsOnceNamingThem()
    {
        var (viewer, follows) = (Fresh.Did(), Dids(5));
        var post = Post(Fresh.Did(), 0, "Hello", "https://arxiv.org/abs/2401.00001") with { Origin = PostOrigin.LookUp };

        await ApplyAsync([.. follows.Select(did => Follow(viewer, did)), .. follows.Select((did, at) => Repost(did, post, 10 + at))]);
        await ApplyAsync(Repost(Fresh.Did(), post, 5), post);

        var shown = (await ReadAsync(Following(viewer))).Single();
        Assert.That((shown.Kind, shown.Actor), Is.EqualTo((ActivityKind.Repost, follows[0])));
        Assert.That((shown.Item, shown.Creator.Did, shown.Text), Is.EqualTo((post.Uri, post.Author, "Hello")));
        Assert.That((shown.Card.Title, shown.Card.Site, shown.UrlType), Is.EqualTo(("A title", "arxiv.org", UrlType.Research)));
        Assert.That(shown.RepostedBy.Select(profile => profile.Did), Is.EqualTo(follows));
        Assert.That(shown.RepostCount, Is.EqualTo(5));
        Assert.That(await ReadAsync(By(post.Author)), Is.Empty, "A post that was only looked up is no act of its author's.");
    }

    [Test]
    public async Task FiltersFindTheFewAmongTheMany()
    {
        var (actor, viewer) = (Fresh.Did(), Fresh.Did());
        var video = Post(actor, 0, url: "https://vimeo.com/1");
        var card = Card(actor, 1) with { Source = CardSource.Margin, UrlType = "Book" };
        var (reply, adult) = (Post(actor, 2) with { ReplyTo = video.Uri }, Post(actor, 3) with { Labels = ["porn"] });
        await ApplyAsync([Follow(viewer, actor), video, card, reply, adult, .. Enumerable.Range(10, 40).Select(at => Post(actor, at))]);

        Assert.That(await ItemsAsync(new(Following(viewer)) { UrlType = UrlType.Video }), Is.EqualTo(new[] { video.Uri }));
        Assert.That(await ItemsAsync(new(Following(viewer)) { UrlType = UrlType.Book }), Is.EqualTo(new[] { card.Uri }));
        Assert.That(await ItemsAsync(new(Following(viewer)) { Source = " Margin" }), Is.EqualTo(new[] { card.Uri }));
        Assert.That(await ItemsAsync(By(actor)), Has.Count.EqualTo(42));
        Assert.That(await ItemsAsync(new(By(actor)) { IncludeReplies = true }), Has.Count.EqualTo(43).And.Contain(reply.Uri));
        Assert.That(await ItemsAsync(new(By(actor)) { IncludeAdult = true }), Has.Count.EqualTo(43).And.Contain(adult.Uri));
    }

    [Test]
    public async Task NothingOfABlockedAccountShows()
    {
        var (viewer, friend, blocked) = (Fresh.Did(), Fresh.Did(), Fresh.Did());
        var (theirs, neutral) = (Post(blocked, 0), Post(Fresh.Did(), 1));
        var strangersQuote = Quote(Fresh.Did(), theirs, 2);
        await ApplyAsync(
            Follow(viewer, friend), Follow(viewer, blocked), theirs, neutral, strangersQuote, Card(blocked, 3),
            Repost(friend, theirs, 4), Quote(friend, theirs, 5), Repost(friend, strangersQuote, 6),
            Repost(blocked, neutral, 7), Repost(friend, neutral, 8));

        var feed = await ReadAsync(Following(viewer), pageSize: 1, blocked);

        Assert.That(feed.Select(shown => (shown.Actor, shown.Item, shown.RepostCount)), Is.EqualTo(new[] { (friend, neutral.Uri, 1) }));
        Assert.That(feed[0].ToString(), Does.Not.Contain(blocked));
    }

    [Test]
    public async Task ABlockedItemOrLinkDoesNotShow()
    {
        var actor = Fresh.Did();
        var (post, linked, other) = (Post(actor, 0), Post(actor, 1, url: "http://www.example.com/a?utm_source=x"), Post(actor, 2));
        await ApplyAsync(post, linked, other);

        Assert.That(await ItemsAsync(By(actor), post.Uri, "https://example.com/a"), Is.EqualTo(new[] { other.Uri }));
    }

    [Test]
    public async Task AQuoteLosesTheTextOfADeletedPost()
    {
        var post = Post(Fresh.Did(), 0, "Original");
        var quote = Quote(Fresh.Did(), post, 1);
        await ApplyAsync(quote, post);
        Assert.That((await ReadAsync(By(quote.Author))).Single().Quoted.Text, Is.EqualTo("Original"));

        await ApplyAsync(Delete(post));

        Assert.That((await ReadAsync(By(quote.Author))).Single().Quoted, Is.EqualTo(new QuotedPost { Item = post.Uri }));
    }

    [Test]
    public async Task TheLaterRevisionWinsAndItsTextIsCleaned()
    {
        var (viewer, post) = (Fresh.Did(), Post(Fresh.Did(), 0, "First"));
        await ApplyAsync(Follow(viewer, post.Author), post);

        await ApplyAsync(post with { Revision = "r2", IsEdit = true, Text = "a\0b\uD800", CreatedAt = At(5) });
        await ApplyAsync(post, post with { Revision = "", Origin = PostOrigin.Backfill });

        var shown = (await ReadAsync(Following(viewer))).Single();
        Assert.That((shown.Text, shown.CreatedAt.ToDateTimeOffset()), Is.EqualTo(("a\uFFFDb\uFFFD", At(5))));
    }

    [Test]
    public async Task OnlyItsOwnerTakesAnEntryOutOfACollection()
    {
        var (owner, guest) = (Fresh.Did(), Fresh.Did());
        var (collection, card) = (CollectionOf(owner), Card(guest, 0));
        var entry = Collect(guest, card, collection, 1);
        var eviction = new CardRemoved(entry.Uri, owner, "a", At(2)) { Collection = collection };

        await ApplyAsync(card, entry, eviction with { Actor = Fresh.Did() }, eviction with { Collection = CollectionOf(owner) });
        Assert.That(await ItemsAsync(In(collection)), Is.EqualTo(new[] { card.Uri }));

        await ApplyAsync(eviction, entry);
        Assert.That(await ItemsAsync(In(collection)), Is.Empty);
        Assert.That(await ItemsAsync(By(guest)), Is.EqualTo(new[] { card.Uri }));
    }

    [Test]
    public async Task ACardThatWasOnlyLookedUpLendsItsLinkAndIsNoActivity()
    {
        var card = Card(Fresh.Did(), 0, "https://example.com/lent");
        var entry = Collect(Fresh.Did(), card, CollectionOf(Fresh.Did()), 500);
        var lookUp = card with { Origin = PostOrigin.LookUp, Revision = "" };

        await ApplyAsync(entry);
        await ApplyAsync(lookUp);
        Assert.That((await ReadAsync(In(entry.Collection!))).Single().Url, Is.EqualTo("https://example.com/lent"));
        Assert.That(await ItemsAsync(By(card.Actor)), Is.Empty);

        await ApplyAsync(lookUp with { Origin = PostOrigin.Backfill }, lookUp);
        Assert.That(await ItemsAsync(By(card.Actor)), Is.EqualTo(new[] { card.Uri }));
    }

    [Test]
    public async Task TheGlobalFeedHasEveryonesActivities()
    {
        var source = Fresh.Name();
        foreach (var item in new[] { "older", "newer" })
        {
            await Client.AddActivityAsync(new() { Actor = Fresh.Did(), Item = item, Source = source });
        }

        Assert.That(await ItemsAsync(new() { Kind = FeedKind.Global, Source = source }), Is.EqualTo(new[] { "newer", "older" }));
    }

    [Test]
    public async Task ADamagedTokenOrAnotherFeedsIsRefused()
    {
        var actor = Fresh.Did();
        await ApplyAsync(Post(actor, 0), Post(actor, 1));
        var token = (await Client.ReadFeedAsync(new() { Query = By(actor), PageSize = 1 })).NextPageToken;

        foreach (var (query, bad) in new[] { (By(actor), "!"), (By(actor), token[..^2]), (Following(actor), token) })
        {
            await RpcAssert.FailsAsync(Client.ReadFeedAsync(new() { Query = query, PageToken = bad }), StatusCode.InvalidArgument);
        }
    }
}
