using Microsoft.Extensions.Configuration;
using Weir.QueryApi.Ranking.Recommendations;
using static Weir.QueryApi.Tests.Apps.AppRig;

namespace Weir.QueryApi.Tests.Apps;

internal sealed class ForYouTests
{
    private string _viewer = null!;
    private string _a = null!;
    private string _b = null!;
    private string _c = null!;

    [SetUp]
    public Task Begin()
    {
        (_viewer, _a, _b, _c) = (User(), $"a-{Fresh.Name()}", $"b-{Fresh.Name()}", $"c-{Fresh.Name()}");
        return ForgetItemsAsync();
    }

    [Test]
    public async Task ALikeBringsWhatItsFansLikeAboveWhatIsPopularInTheNextQuery([Values(0, 9000)] int daysAgo)
    {
        await SignalAsync(SignalKind.Like, Users(3), [_a, _b], daysAgo);
        await SignalAsync(SignalKind.Like, Users(30), [_c], daysAgo);
        Assert.That((await ItemsAsync(_viewer))[0], Is.EqualTo(_c));

        await LikeAsync([_viewer], _a);

        var page = await PageAsync(_viewer);
        Assert.That(page.Select(item => item.Item), Is.EqualTo(new[] { _b, _c }));
        Assert.That(page[0].Reasons, Is.EqualTo(new[] { "People who like what you like engaged with it", "Popular here" }));
        Assert.That(page[1].Reasons, Is.EqualTo(new[] { "Popular here" }));
    }

    [Test]
    public async Task FreshnessDecidesBetweenEqualsAndDoesNotOutweighTheEvidence()
    {
        var (follows, distant) = (Users(20), User());
        await RelateAsync(RelationshipKind.Follows, _viewer, follows);
        await RelateAsync(RelationshipKind.Follows, follows[0], distant);
        await SignalAsync(SignalKind.View, [User()], [_b], daysAgo: 300);
        await SignalAsync(SignalKind.Like, follows, [_a], daysAgo: 30);
        await SignalAsync(SignalKind.Like, follows, [_b]);
        await SignalAsync(SignalKind.View, [distant], [_c]);

        Assert.That(await ItemsAsync(_viewer), Is.EqualTo(new[] { _b, _a, _c }));
    }

    [Test]
    public async Task ACrowdBehindOneFollowDoesNotOutvoteOneFollow()
    {
        var (follows, ring) = (Users(2), Users(60));
        await RelateAsync(RelationshipKind.Follows, _viewer, follows);
        await RelateAsync(RelationshipKind.Follows, follows[0], ring);
        await LikeAsync(ring, _a);
        await LikeAsync([follows[1], User()], _b);

        Assert.That(await ItemsAsync(_viewer), Is.EqualTo(new[] { _b, _a }));
    }

    [Test]
    public async Task TheFillHasWhatIsPopularThenWhatIsNewAndNothingThatOneUserDid([Values("for_you", "popular", "related")] string profile)
    {
        var loner = User();
        await LikeAsync(Users(2), _a);
        await Feeds.AddActivityAsync(new() { Actor = User(), Item = _b });
        await LikeAsync([loner], _c);
        await SignalAsync(SignalKind.Share, [loner], [_c]);

        var page = await PageAsync(_viewer, profile, anchor: "unknown");

        Assert.That(
            page.Select(item => (item.Item, item.Reasons.Single())), Is.EqualTo(new[] { (_a, "Popular here"), (_b, "Recently added") }));
    }

    [Test]
    public async Task PopularNeedsNoViewer()
    {
        await LikeAsync(Users(2), _a);
        await LikeAsync(Users(3), _b);

        Assert.That(await ItemsAsync("", "popular"), Is.EqualTo(new[] { _b, _a }));
    }

    [Test]
    public async Task TheFillRespectsExclusionsAndACreatorsWishNotToBeRecommended([Values] bool isPopular)
    {
        string[] creators = [User(), User(), "did:example:shy" + Fresh.Name(), User()];
        foreach (var creator in creators)
        {
            await Feeds.AddActivityAsync(new() { Actor = creator, Item = $"by {creator}" });
            await LikeAsync(Users(isPopular ? 2 : 0), $"by {creator}");
        }

        await RelateAsync(RelationshipKind.Blocked, _viewer, creators[0]);
        await RelateAsync(RelationshipKind.Muted, _viewer, creators[1]);
        await Bus.DeliverAsync(Api, new VisibilityChanged(creators[2], Restrictions.FollowersOnly, 1));

        await Eventually.That(() => ItemsAsync(_viewer), Is.EqualTo(new[] { $"by {creators[3]}" }));
    }

    [Test]
    public async Task RelatedFallsBackOnWhatTheAnchorsFansLike()
    {
        await LikeAsync(Users(2), _a, _b);
        await LikeAsync(Users(9), _c);

        Assert.That(await ItemsAsync(_viewer, "related", anchor: _a), Is.EqualTo(new[] { _b, _c }));
    }

    [Test]
    public async Task WhatTheViewerMadeRejectedOrLikedLongAgoNeverComesBack([Values("for_you", "popular", "social", "related")] string profile)
    {
        var (follows, control) = (Users(2), Fresh.Name());
        await RelateAsync(RelationshipKind.Follows, _viewer, follows);
        await Feeds.AddActivityAsync(new() { Actor = _viewer, Item = _a });
        await SignalAsync(SignalKind.NotInterested, [_viewer], [_b], daysAgo: 400);
        await SignalAsync(SignalKind.Like, [_viewer], [_c], daysAgo: 400);
        await PurgeAsync(DateTimeOffset.UtcNow);
        Assert.That(await EdgesAsync(RelationshipKind.EngagementAffinity, _viewer), Is.Empty);

        await LikeAsync(follows, _a, _b, _c, control);

        Assert.That(await ItemsAsync(_viewer, profile, anchor: "unknown"), Is.EqualTo(new[] { control }));
    }

    [Test]
    public async Task WhatMembersTokensLikeCountsOnlyForTheirFollowers()
    {
        var members = new List<Member>();
        for (var count = 0; count < 3; count++)
        {
            members.Add(await Rig.AddMemberAsync(Rig.World.Bluesky.CreateAccount(), Admin));
            foreach (var item in new[] { _a, _b })
            {
                await new SignalService.SignalServiceClient(Api.Grpc(members[^1].Token))
                    .RecordSignalAsync(new() { Kind = SignalKind.Like, Item = item });
            }
        }

        await new FeedService.FeedServiceClient(Api.Grpc(members[1].Token)).AddActivityAsync(new() { Item = _c });
        await LikeAsync([_viewer], _a);
        Assert.That(await ItemsAsync(_viewer), Is.Empty);

        await RelateAsync(RelationshipKind.Follows, _viewer, members[0].Did);
        Assert.That(await ItemsAsync(_viewer), Is.EqualTo(new[] { _b }));
    }

    [Test]
    public async Task ALinkAndItsPostsAreOneCandidateWithEachVoterCountedOnce()
    {
        var (url, follows) = ($"https://{Rig.FreshSite()}/story", Users(3));
        var posts = Rig.Dids(3).Select(author => Rig.Post(author, url + "?utm_source=x") with { ForFeeds = true }).ToArray();
        await Bus.DeliverAsync(Backend, posts);
        await RelateAsync(RelationshipKind.Follows, _viewer, follows);
        await LikeAsync(follows[..2], posts[0].Uri, url);
        await LikeAsync(follows[2..], posts[1].Uri);

        var page = await PageAsync(_viewer);
        Assert.That(page.Select(item => item.Item), Is.EqualTo(new[] { posts[0].Uri }));
        Assert.That(page[0].Reasons, Does.Contain("3 accounts in your network engaged with it"));

        await LikeAsync([_viewer], posts[2].Uri);
        Assert.That(await ItemsAsync(_viewer), Is.Empty);
    }

    [Test]
    public async Task AFloodAndAHomePageRankUnderAnOrdinaryStory()
    {
        var (site, follows) = (Rig.FreshSite(), Rig.Dids(4));
        var story = Rig.Post(follows[0], $"https://{site}/story") with { CreatedAt = DateTimeOffset.UtcNow.AddHours(-9) };
        PostCreated[] posts =
        [
            story,
            .. follows[1..3].Select(follow => Rig.Post(follow, $"https://{site}/")),
            .. Enumerable.Range(0, 150).Select(number => Rig.Post(follows[3], $"https://{site}/flood-{number}")),
        ];
        await RelateAsync(RelationshipKind.Follows, _viewer, follows);
        await Bus.DeliverAsync(Api, posts);
        await Bus.DeliverAsync(Backend, [.. posts.Select(post => post with { ForFeeds = true })]);

        Assert.That((await ItemsAsync(_viewer))[0], Is.EqualTo(story.Uri));
    }

    [Test]
    public async Task AViewerWhoHasLikedMoreThanIsReadStillGetsOnlyNewItems()
    {
        string[] liked = [.. Enumerable.Range(0, 600).Select(_ => Fresh.Name())];
        await LikeAsync([_viewer, .. Users(3)], liked);
        await LikeAsync(Users(2), _a);

        Assert.That(await ItemsAsync(_viewer), Is.EqualTo(new[] { _a }));
    }

    [TestCase("InteractionBoost", ExpectedResult = false)]
    [TestCase("halflifehours", ExpectedResult = false)]
    [TestCase("MaxPerCreator", ExpectedResult = true)]
    [TestCase("Network", ExpectedResult = true)]
    public bool ForYouRanksByVotesUnlessTheSettingsTuneItsFirstFormula(string field)
    {
        var settings = new ConfigurationBuilder().AddInMemoryCollection([new($"Ranking:Profiles:for_you:{field}", "1")]).Build();
        var options = new RankingOptions();

        RankingOptions.KeepTunedForYou(options, settings);

        return options.Profiles["for_you"].HasVotes;
    }
}
