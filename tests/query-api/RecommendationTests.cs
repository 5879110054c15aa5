using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.Recommendations;
using Weir.Shared.Ids;
using static Weir.QueryApi.Tests.Rig;

namespace Weir.QueryApi.Tests;

internal sealed class RecommendationTests
{
    private string _viewer = null!;

    private static RecommendationService.RecommendationServiceClient Items => new(Admin);

    [SetUp]
    public void Name() => _viewer = Fresh.Did();

    [Test]
    public async Task SocialIsBoostedByInteractionAndSocialProofAndLeavesOutWhatWasSeen()
    {
        var (friend, favourite, plain, stranger) = (Fresh.Did(), Fresh.Did(), Fresh.Did(), Fresh.Did());
        await RelateAsync(RelationshipKind.Follows, _viewer, friend, favourite, plain);
        var (byFavourite, byPlain, liked) = (await PublishAsync(favourite), await PublishAsync(plain), await PublishAsync(stranger));
        await SignalAsync(SignalKind.Share, _viewer, Fresh.Name(), favourite);
        await SignalAsync(SignalKind.Like, friend, liked);

        var page = (await Items.ListRecommendationsAsync(new() { Viewer = _viewer, Profile = "social" })).Items;
        Assert.That(
            page.Select(item => (item.Item, item.Creator)),
            Is.EqualTo(new[] { (byFavourite, favourite), (byPlain, plain), (liked, stranger) }));
        Assert.That(
            page.Select(item => item.Score),
            Is.EqualTo(new[] { 0.3 + (0.2 * 0.17), 0.3 + (0.2 * 0.1), 0.25 + (0.15 * (1 - Math.Exp(-0.25))) }).Within(1e-3));
        Assert.That(page[0].Reasons, Is.EqualTo(new[] { "From an account that you follow", "You interact with its creator" }));
        Assert.That(page[2].Reasons, Is.EqualTo(new[] { "1 account in your network engaged with it" }));

        await SignalAsync(SignalKind.View, _viewer, byFavourite);
        await RelateAsync(RelationshipKind.Muted, _viewer, plain);
        Assert.That(await ListAsync("social"), Is.EqualTo(new[] { liked }));
        Assert.That(await ListAsync("following"), Does.Contain(byFavourite));
    }

    [Test]
    public async Task EachFilterNarrowsTheList()
    {
        var (follow, second, community) = (Fresh.Did(), Fresh.Did(), Fresh.Name());
        await RelateAsync(RelationshipKind.Follows, _viewer, follow);
        await RelateAsync(RelationshipKind.Follows, follow, second);
        await RelateAsync(RelationshipKind.MemberOf, second, community);
        var (liked, saved, distant) = (await PublishAsync(follow), await PublishAsync(follow), await PublishAsync(second));
        await SignalAsync(SignalKind.Like, _viewer, liked);
        await RelateAsync(RelationshipKind.Saved, _viewer, saved);

        Assert.That(await ListAsync("for_you", new() { SocialGraph = true }), Is.EquivalentTo(new[] { saved, distant }));
        Assert.That(await ListAsync("for_you", new() { Followed = true }), Is.EqualTo(new[] { saved }));
        Assert.That(await ListAsync("for_you", new() { Community = community }), Is.EqualTo(new[] { distant }));
        Assert.That(await ListAsync("for_you", new() { NewCreator = true, SocialGraph = true }), Is.EqualTo(new[] { distant }));
        Assert.That(await ListAsync("for_you", new() { Liked = true }), Is.EqualTo(new[] { liked }));
        Assert.That(await ListAsync("following", new() { Saved = true }), Is.EqualTo(new[] { saved }));
        Assert.That(await ListAsync("following", new() { Unseen = true }), Is.EqualTo(new[] { saved }));
    }

    [Test]
    public async Task FollowingHasWhatAFollowPostedOrAddedUntilItIsRemoved()
    {
        var (follow, link) = (Fresh.Did(), $"https://{FreshSite()}/a");
        await RelateAsync(RelationshipKind.Follows, _viewer, follow);
        var post = Post(follow) with { ForFeeds = true, CreatedAt = DateTimeOffset.UtcNow.AddMinutes(-1) };
        var added = new ActivityAdded
        {
            Id = Fresh.Name(),
            Version = 1,
            Actor = follow,
            Item = link,
            CreatedAt = DateTimeOffset.UtcNow,
            Link = new(link, "Saved"),
        };
        await DeliverAsync(post, Post(follow) with { ForFeeds = true, ReplyTo = post.Uri }, added);

        var page = await Eventually.Until(
            () => Items.ListRecommendationsAsync(new() { Viewer = _viewer, Profile = "following" }).ResponseAsync, p => p.Items.Count == 2);
        Assert.That(
            page.Items.Select(i => (i.Item, i.Creator, i.Link?.Title ?? i.Text)),
            Is.EqualTo(new[] { (link, follow, "Saved"), (post.Uri, follow, post.Text) }));

        await DeliverAsync(Deletion(post), new ActivityRemoved(added.Id, 2, follow, link, added.CreatedAt));
        await Eventually.That(() => ListAsync("following"), Is.Empty);
    }

    [Test]
    public async Task AModeratorsLabelStandsWhicheverCopyOfAPostComesFirst([Values] bool isLabelLate)
    {
        var live = Post(Fresh.Did()) with { ForFeeds = true };
        PostCreated[] copies = [live with { Revision = "", Origin = PostOrigin.Backfill, Labels = ["porn"] }, live];
        await RelateAsync(RelationshipKind.Follows, _viewer, live.Author);

        await Bus.DeliverAsync(Backend, copies[isLabelLate ? 1 : 0]);
        await Bus.DeliverAsync(Backend, copies[isLabelLate ? 0 : 1]);

        var withAdult = new ListRecommendationsRequest { Viewer = _viewer, Profile = "following", IncludeAdult = true };
        await Eventually.That(async () => (await Items.ListRecommendationsAsync(withAdult)).Items.Count, Is.EqualTo(1));
        await Eventually.That(() => ListAsync("following"), Is.Empty);
    }

    [Test]
    public async Task RelatedIsTheUnionOfSimilarAndNearestItems()
    {
        var (anchor, similar, near, opposite) = (Fresh.Name(), Fresh.Name(), Fresh.Name(), Fresh.Name());
        var similarity = new SimilarityService.SimilarityServiceClient(Admin);
        await new SignalService.SignalServiceClient(Admin).BatchRecordSignalsAsync(new()
        {
            Requests =
            {
                Dids(50).SelectMany(
                    _ => new[] { anchor, similar },
                    (viewer, item) => new RecordSignalRequest { Kind = SignalKind.Like, Viewer = viewer, Item = item }),
            },
        });
        Assert.That((await Items.ListSimilarItemsAsync(new() { Item = similar })).Items, Is.Empty);
        await similarity.RecomputeSimilarityAsync(new() { Item = anchor });
        foreach (var (item, vector) in new[] { (anchor, new[] { 1f, 0, 0 }), (near, [4, 3, 0]), (opposite, [-1, 0, 0]) })
        {
            await similarity.PutEmbeddingAsync(new() { Item = item, Vector = { vector } });
        }

        var related = (await Items.ListRecommendationsAsync(new() { Viewer = _viewer, Profile = "related", Anchor = anchor })).Items;
        Assert.That(
            related.Take(2).Select(item => (item.Item, Math.Round(item.Score, 3))), Is.EqualTo(new[] { (near, 0.8), (similar, 0.625) }));
        Assert.That(related.Select(item => item.Item), Does.Not.Contain(opposite).And.Unique);
        Assert.That((await Items.ListSimilarItemsAsync(new() { Item = similar })).Items.Single().Item, Is.EqualTo(anchor));
        await RpcAssert.FailsAsync(
            Items.ListRecommendationsAsync(new() { Viewer = _viewer, Profile = "related" }), StatusCode.InvalidArgument, "anchor");
        await RpcAssert.FailsAsync(
            Items.ListRecommendationsAsync(new() { Viewer = _viewer, Profile = "nope" }), StatusCode.InvalidArgument, "for_you");
    }

    [Test]
    public async Task CreatorsLikeOneLeaveOutThoseMuted()
    {
        var creators = Dids(3);
        foreach (var creator in creators)
        {
            await new SimilarityService.SimilarityServiceClient(Admin)
                .PutEmbeddingAsync(new() { Creator = creator, Vector = { 1, 2, 3, 4, 5, 6, 7 } });
        }

        await Eventually.That(
            async () => (await Items.ListSimilarCreatorsAsync(new() { Creator = creators[0] })).Creators.Count, Is.EqualTo(2));
        await RelateAsync(RelationshipKind.Muted, _viewer, creators[1]);

        Assert.That(
            (await Items.ListSimilarCreatorsAsync(new() { Creator = creators[0], Viewer = _viewer })).Creators.Single().Profile.Did,
            Is.EqualTo(creators[2]));
    }

    [Test]
    public async Task SavedIsByDateSavedAndItsPagesKeepTheirOrder()
    {
        string[] items = [.. Enumerable.Range(0, 5).Select(_ => Fresh.Name())];
        await new RelationshipService.RelationshipServiceClient(Admin).BatchWriteRelationshipsAsync(new()
        {
            Requests =
            {
                items.Select((item, age) => new WriteRelationshipRequest
                {
                    Kind = RelationshipKind.Saved,
                    From = _viewer,
                    To = item,
                    UpdatedAt = DateTimeOffset.UtcNow.AddYears(-age).ToTimestamp(),
                }),
            },
        });

        var first = await Items.ListRecommendationsAsync(new() { Viewer = _viewer, Profile = "saved", PageSize = 3 });
        await RelateAsync(RelationshipKind.Saved, _viewer, items[4]);
        var second = await Items.ListRecommendationsAsync(new() { Viewer = _viewer, Profile = "saved", PageToken = first.NextPageToken });

        Assert.That(first.Items.Concat(second.Items).Select(item => item.Item), Is.EqualTo(items));
    }

    [Test]
    public async Task ATraversalReadsTheHeaviestEdgesAndNeverPastItsBound([Range(1, 3)] int seed)
    {
        var (random, people) = (new Random(seed), Dids(10));
        Dictionary<string, List<(string To, double Weight)>> graph = [];
        foreach (var from in people)
        {
            graph[from] =
                [.. people.Where(to => to != from).OrderBy(_ => random.Next()).Take(5)
                    .Select((to, rank) => (to, 0.1 + (0.05 * (5 - rank))))];
            await RelateAsync(RelationshipKind.Follows, from, [.. graph[from].Select(edge => edge.To)]);
            var likes = graph[from].SelectMany((edge, rank) =>
                Enumerable.Repeat(new RecordSignalRequest { Kind = SignalKind.Like, Viewer = from, Creator = edge.To }, 5 - rank));
            await new SignalService.SignalServiceClient(Admin).BatchRecordSignalsAsync(new() { Requests = { likes } });
        }

        foreach (var (limit, least) in new[] { (0, 0), (2, 0), (4, 0.22) })
        {
            List<string> Next(string from) =>
                [.. graph[from].Take(limit == 0 ? 100 : limit).Where(edge => edge.Weight >= least).Select(edge => edge.To)];
            var first = Next(people[0]);
            var expected = first.Select(did => (did, 1))
                .Concat(first.SelectMany(Next).Except([people[0], .. first]).Select(did => (did, 2)));

            var walk = await Items.TraverseGraphAsync(new() { Viewer = people[0], Depth = 2, MaxEdgesPerNode = limit, MinWeight = least });

            Assert.That(walk.Nodes.Select(node => (node.Name, node.Depth)), Is.EquivalentTo(expected));
            Assert.That(walk.EdgesRead, Is.EqualTo(first.Count + first.Sum(did => Next(did).Count)));
        }

        await RpcAssert.FailsAsync(
            Items.TraverseGraphAsync(new() { Viewer = people[0], Depth = Traversal.MaxDepth + 1 }), StatusCode.InvalidArgument, "depth");
    }

    [Test]
    public async Task SocialProofReadsOnlyAnAccountsFiftyLatestItems()
    {
        var (friend, now) = (Fresh.Did(), DateTimeOffset.UtcNow);
        await RelateAsync(RelationshipKind.Follows, _viewer, friend);
        RecordSignalRequest[] likes = [.. Enumerable.Range(0, 60).Select(age =>
            new RecordSignalRequest
            {
                Kind = SignalKind.Like,
                Viewer = friend,
                Item = Fresh.Name(),
                OccurredAt = now.AddHours(-age).ToTimestamp(),
            })];
        await new SignalService.SignalServiceClient(Admin).BatchRecordSignalsAsync(new() { Requests = { likes } });

        var proof = await Items.ListSocialProofAsync(new() { Viewer = _viewer, PageSize = 100 });
        Assert.That(proof.Items.Select(item => item.Item), Is.EqualTo(likes[..50].Select(like => like.Item)));
    }

    [Test]
    public void WhatIsOverACapMovesDownAndIsNotDropped()
    {
        List<(long Creator, string? Domain)> ranked = [(1, null), (1, null), (1, null), (2, "a"), (3, "a"), (4, "a"), (5, null)];

        Assert.That(
            Diversity.Spread(ranked, item => new AccountId(item.Creator), item => item.Domain, 2, 2).Select(item => item.Creator),
            Is.EqualTo(new[] { 1, 1, 2, 3, 5, 1, 4 }));
    }

    /// <summary>An app tells of an item by a signal that names its creator.</summary>
    private static async Task<string> PublishAsync(string creator)
    {
        var item = Fresh.Name();
        await SignalAsync(SignalKind.View, Fresh.Did(), item, creator);
        return item;
    }

    private async Task<string[]> ListAsync(string profile, RecommendationFilter? filter = null) =>
        [.. (await Items.ListRecommendationsAsync(new() { Viewer = _viewer, Profile = profile, Filter = filter }))
            .Items.Select(item => item.Item)];
}
