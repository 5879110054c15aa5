using Google.Protobuf.WellKnownTypes;
using Weir.Internal.V1;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using static Weir.NetworkCrawler.Tests.SharedRig;

namespace Weir.NetworkCrawler.Tests;

/// <summary>The reader follows the friend. The stranger is a member whom nobody follows.</summary>
internal sealed class IsolationTests
{
    private static readonly DateTimeOffset LongAgo = DateTimeOffset.UtcNow.AddYears(-1);

    private string _reader = null!;
    private string _friend = null!;
    private string _stranger = null!;

    private static CandidateService.CandidateServiceClient Candidates => new(Crawler.Host.Grpc());

    [SetUp]
    public Task Follow()
    {
        _reader = Fresh.Did();
        _friend = Fresh.Did();
        _stranger = Fresh.Did();
        return Crawler.WriteAsync(RelationshipKind.Follows, _reader, _friend);
    }

    [Test]
    public async Task AMembersCreatorCountsForThatMemberAlone()
    {
        var link = NewLink();
        await Crawler.WriteAsync(RelationshipKind.Follows, _stranger, _friend);
        await AsStrangerAsync(SignalKind.View, link, creator: _friend);
        await AsStrangerAsync(SignalKind.View, $"at://{_friend}/app.bsky.feed.post/3invented");

        Assert.That(await FromFollowsAsync(_reader), Is.Empty);
        Assert.That((await DescribeAsync(_reader, link))!.Creator, Is.Empty);
        Assert.That(await FromFollowsAsync(_stranger), Is.EqualTo(new[] { NameId.Of(link) }));
        Assert.That((await DescribeAsync(_stranger, link))!.Creator, Is.EqualTo(_friend));

        await AsStrangerAsync(SignalKind.Block, link);
        await Crawler.Signals.RecordSignalAsync(new() { Kind = SignalKind.Block, Viewer = _reader, Item = link });
        Assert.That((await Crawler.EdgesAsync(RelationshipKind.Blocked, _stranger)).Keys, Is.EqualTo(new[] { _friend }));
        Assert.That((await Crawler.EdgesAsync(RelationshipKind.Blocked, _reader)).Keys, Is.EqualTo(new[] { link }));
    }

    [Test]
    public async Task AMemberCannotOverruleTheAuthorOfAPost()
    {
        var post = $"at://{_friend}/app.bsky.feed.post/3k";
        await AsStrangerAsync(SignalKind.Like, post, creator: _reader);

        Assert.That((await Crawler.EdgesAsync(RelationshipKind.InteractionWeight, _stranger)).Keys, Is.EqualTo(new[] { _friend }));
        Assert.That((await GatherAsync(_stranger, post))!.Creator, Is.EqualTo(NameId.Of(_friend)));
    }

    [Test]
    public async Task AMembersBackdatedWritesLeaveTheAdminsItemAsItWas()
    {
        var link = NewLink();
        var member = Crawler.World.Bluesky.CreateAccounts(1)[0];
        await Crawler.AddAsync(member);
        await Crawler.Signals.RecordSignalAsync(new() { Kind = SignalKind.Like, Viewer = _friend, Item = link });
        var before = await DescribeAsync(_reader, link);

        var activity = Activity(member.Did, link, isFromMember: true) with { CreatedAt = LongAgo };
        await AsStrangerAsync(SignalKind.View, link, creator: _stranger);
        await DeliverAsync(activity, new LinkShared(member.Did, link, 1, LongAgo) { IsFromMember = true });
        Assert.That(await DescribeAsync(_reader, link), Is.Not.Null.And.EqualTo(before));

        await DeliverAsync(Removal(activity));
        Assert.That(await DescribeAsync(_reader, link), Is.EqualTo(before));
    }

    [Test]
    public async Task AnActivitysItemHasItsActorAndTextUntilItIsRemoved(
        [Values] bool isLink, [Values] bool isFromMember, [Values] bool isLikeFirst)
    {
        var item = isLink ? NewLink() : Fresh.Name();
        var activity = Activity(_stranger, item, isFromMember);
        if (!isLikeFirst)
        {
            await DeliverAsync(activity);
        }

        await Crawler.Signals.RecordSignalAsync(new() { Kind = SignalKind.Like, Viewer = _friend, Item = item });
        await DeliverAsync(activity);

        var node = await DescribeAsync(_reader, item);
        Assert.That((node!.Creator, node.Text), Is.EqualTo((_stranger, activity.Text)));
        Assert.That((await GatherAsync(_reader, item))!.Creator, Is.EqualTo(NameId.Of(_stranger)));

        await DeliverAsync(Removal(activity) with { At = LongAgo });
        await DeliverAsync(activity);
        await Crawler.PurgeAsync(DateTimeOffset.UtcNow);
        Assert.That(await DescribeAsync(_reader, item), Is.Null);
        Assert.That(await GatherAsync(_reader, item), Is.Null);
    }

    [Test]
    public async Task AMemberCannotSuppressALinkThatAnotherHasShared()
    {
        var link = NewLink();
        var sharer = Crawler.World.Bluesky.CreateAccounts(1)[0];
        await Crawler.AddAsync(sharer);
        var activity = Activity(_stranger, link, isFromMember: true);
        await DeliverAsync(activity, Removal(activity));
        await DeliverAsync(new LinkShared(sharer.Did, link, 1, DateTimeOffset.UtcNow));

        Assert.That((await GatherAsync(_reader, link))?.Creator, Is.Zero);
    }

    [Test]
    public async Task AnActivityThatAnEarlierReleaseStoredHasACreator()
    {
        var item = Fresh.Name();
        await Crawler.Environment.QueryAsync<int>(
            $"""
            INSERT INTO network_crawler.items (id, name, created_at, is_permanent, is_deleted, is_reply, restrictions)
            VALUES ({NameId.Of(item)}, '{item}', now(), true, false, false, 0);
            INSERT INTO network_crawler.item_adds (id, version, actor_id, item_id, created_at, is_removed)
            VALUES ({NameId.Of(Fresh.Name())}, 1, {NameId.Of(_friend)}, {NameId.Of(item)}, now(), false)
            """);

        Assert.That((await DescribeAsync(_reader, item))!.Creator, Is.EqualTo(_friend));
    }

    [Test]
    public async Task APostIsDescribedWithItsLabelsItsLinksAndThePostThatItQuotes()
    {
        string[] links = [NewLink(), NewLink()];
        var post = new PostCreated
        {
            Uri = $"at://{_friend}/app.bsky.feed.post/3k",
            Author = _friend,
            Kind = PostKind.Quote,
            Subject = $"at://{_stranger}/app.bsky.feed.post/3j",
            Links = [.. links.Select(url => new PostLink(url))],
            Labels = ["!no-unauthenticated"],
            Revision = "1",
            CreatedAt = DateTimeOffset.UtcNow,
            Origin = PostOrigin.Live,
            ForFeeds = true,
        };
        await DeliverAsync(post);

        var node = await DescribeAsync(_reader, post.Uri);
        Assert.That(node!.RelatedItems, Is.EquivalentTo(links.Append(post.Subject).Select(NameId.Of)));
        Assert.That((Restrictions)node.Restrictions, Is.EqualTo(Restrictions.SignedInOnly));
    }

    [Test]
    public async Task OnlyItemsThatSomebodyStillHasSavedAreFound()
    {
        string[] items = [NewLink(), NewLink()];
        await Crawler.WriteAsync(RelationshipKind.Saved, _reader, items[0]);
        await Crawler.WriteAsync(RelationshipKind.Saved, _friend, items[0]);
        await Crawler.WriteAsync(RelationshipKind.Blocked, _friend, items[1]);

        var found = await new ViewerService.ViewerServiceClient(Crawler.Host.Grpc())
            .FindSavedItemsAsync(new() { Items = { items.Select(NameId.Of) } });
        Assert.That(found.Items, Is.EqualTo(new[] { NameId.Of(items[0]) }));
    }

    private static string NewLink() => $"https://example.com/{Guid.NewGuid():N}";

    private static ActivityAdded Activity(string actor, string item, bool isFromMember) => new()
    {
        Id = Fresh.Name(),
        Version = 1,
        Actor = actor,
        Item = item,
        Text = "Plum jam",
        CreatedAt = DateTimeOffset.UtcNow,
        WrittenAt = DateTimeOffset.UtcNow,
        IsFromMember = isFromMember,
    };

    private static ActivityRemoved Removal(ActivityAdded activity) =>
        new(activity.Id, 2, activity.Actor, activity.Item, DateTimeOffset.UtcNow);

    private static Task DeliverAsync(params BusEvent[] events) => Crawler.Bus.DeliverAsync(Crawler.Host, events);

    private static async Task<Node?> DescribeAsync(string viewer, string item) =>
        (await Candidates.DescribeNodesAsync(new() { Viewer = NameId.Of(viewer), Ids = { NameId.Of(item) } })).Nodes.SingleOrDefault();

    private static async Task<Candidate?> GatherAsync(string viewer, string item) =>
        (await Candidates.GatherCandidatesAsync(new() { Viewer = NameId.Of(viewer), Items = { NameId.Of(item) } }))
            .Candidates.SingleOrDefault();

    private static async Task<long[]> FromFollowsAsync(string viewer)
    {
        var found = await Candidates.GatherCandidatesAsync(new() { Viewer = NameId.Of(viewer), FollowsOf = NameId.Of(viewer) });
        return [.. found.Candidates.Select(candidate => candidate.Id)];
    }

    private Task<RecordSignalsResponse> AsStrangerAsync(SignalKind kind, string item, string creator = "") =>
        Crawler.Signals.RecordSignalAsync(
            new() { Kind = kind, Viewer = _stranger, Item = item, Creator = creator, OccurredAt = LongAgo.ToTimestamp() },
            CallingMember.HeadersFor(_stranger)).ResponseAsync;
}
