using Grpc.Core;
using static Weir.QueryApi.Tests.Visibility.FullRig;

namespace Weir.QueryApi.Tests.Visibility;

/// <summary>What one member's token writes changes another's results only as that member's own public act would.</summary>
internal sealed class MemberAgainstMemberTests
{
    private Member _reader = null!;
    private Member _other = null!;
    private string _site = null!;

    [SetUp]
    public async Task Join() => (_reader, _other, _site) = (await AddMemberAsync(), await AddMemberAsync(), Rig.FreshSite());

    [Test]
    public async Task ACreatorThatAMemberNamesCountsForThatMemberAlone()
    {
        var friend = Fresh.Did();
        await RelateAsync(_reader, RelationshipKind.Follows, friend);

        await SignalAsync(_other, SignalKind.Like, $"https://{_site}/planted", creator: friend);
        await new SignalService.SignalServiceClient(Admin)
            .RecordSignalAsync(new() { Kind = SignalKind.Like, Viewer = Fresh.Did(), Item = $"https://{_site}/real", Creator = friend });

        Assert.That(await RecommendedAsync(_reader), Is.EqualTo(new[] { $"https://{_site}/real" }));
        var weight = await new RelationshipService.RelationshipServiceClient(Api.Grpc(_other.Token))
            .GetRelationshipAsync(new() { Kind = RelationshipKind.InteractionWeight, To = friend });
        Assert.That(weight.Weight, Is.Positive);
    }

    [Test]
    public async Task ACollectionTakesOnlyItsOwnersActivitiesUntilTheOwnerSaysOtherwise()
    {
        var (name, third) = (Fresh.Name(), await AddMemberAsync());
        var owner = new CollectionService.CollectionServiceClient(Api.Grpc(_reader.Token));
        await AddAsync(_reader);

        await RpcAssert.FailsAsync(AddAsync(_other), StatusCode.PermissionDenied);
        await RpcAssert.FailsAsync(
            new CollectionService.CollectionServiceClient(Api.Grpc(_other.Token)).UpdateCollectionAsync(new() { Name = name, Open = true }),
            StatusCode.PermissionDenied);
        await Feeds(TestEnvironment.AdminKey).AddActivityAsync(new() { Actor = Fresh.Did(), Item = Fresh.Name(), Collections = { name } });

        await owner.UpdateCollectionAsync(new() { Name = name, AddCollaborators = { $"@{_other.Handle}" } });
        await AddAsync(_other);
        await RpcAssert.FailsAsync(AddAsync(third), StatusCode.PermissionDenied);

        await owner.UpdateCollectionAsync(new() { Name = name, Open = true });
        await AddAsync(third);
        Assert.That((await Feeds(_reader.Token).ListFeedAsync(new() { Collection = name })).Activities, Has.Count.EqualTo(4));

        AsyncUnaryCall<Activity> AddAsync(Member member) =>
            Feeds(member.Token).AddActivityAsync(new() { Item = Fresh.Name(), Collections = { name } });
    }

    [Test]
    public async Task AMembersCardIsShownToThatMemberAlone()
    {
        var (known, unknown) = ($"https://{_site}/known", $"https://{_site}/unknown");
        await DeliverAsync(Rig.Post(Fresh.Did()) with { Links = [new(known, "The true title")] });

        foreach (var url in new[] { known, unknown })
        {
            var backdated = Google.Protobuf.WellKnownTypes.Timestamp.FromDateTime(DateTime.UtcNow.AddHours(-5));
            await Feeds(_other.Token).AddActivityAsync(new() { Url = url, Card = new() { Title = "A false title" }, CreatedAt = backdated });
        }

        await Eventually.That(() => TitlesAsync(_other), Is.EqualTo(new[] { "The true title", "A false title" }));
        Assert.That(await TitlesAsync(_reader), Is.EqualTo(new[] { "The true title", "" }));
        Assert.That(await FeedTitlesAsync(_reader), Is.EquivalentTo(new[] { "The true title", "" }));
        Assert.That(await FeedTitlesAsync(_other), Is.EquivalentTo(new[] { "A false title", "A false title" }));

        async Task<List<string>> TitlesAsync(Member member) =>
        [
            .. (await new LinkService.LinkServiceClient(Api.Grpc(member.Token)).ListTopLinksAsync(new() { Domain = _site }))
                .Links.Select(link => link.Title),
        ];

        async Task<List<string>> FeedTitlesAsync(Member member) =>
            [.. (await Feeds(member.Token).ListFeedAsync(new() { Actor = _other.Did })).Activities.Select(activity => activity.Card.Title)];
    }

    [Test]
    public async Task ALinkThatIsHiddenUnderOneNameIsHiddenUnderAll([Values] bool hideTheShortUrl)
    {
        var (site, follow) = (Fresh.Name(), Fresh.Did());
        var article = Rig.World.Web.Article("/story", "Story", site: site);
        var shortened = Rig.World.Web.Shorten(article, $"a.{site}");
        await RelateAsync(_reader, RelationshipKind.Follows, follow);
        await DeliverAsync(Rig.Post(follow) with { Links = [new(hideTheShortUrl ? article : shortened)] });
        await DeliverAsync(Rig.Post(Fresh.Did()) with { Links = [new(shortened)] }, Rig.Post(follow, $"https://{_site}/other"));
        await Eventually.That(
            async () => (await new LinkService.LinkServiceClient(Admin).ListTopLinksAsync(new() { Domain = $"{site}.localhost" }))
                .Links.Select(link => link.Shares).ToList(),
            Is.EqualTo(new[] { 2 }));
        await Eventually.That(FollowingAsync, Has.Count.EqualTo(2));

        await SignalAsync(_reader, SignalKind.Hide, hideTheShortUrl ? shortened : article);

        Assert.That(await FollowingAsync(), Is.EqualTo(new[] { $"https://{_site}/other" }));
        await Eventually.That(
            async () => (await RecommendationsAsync(_reader)).Select(item => item.Link?.Url).Distinct().ToList(),
            Is.EqualTo(new[] { $"https://{_site}/other" }));

        async Task<List<string>> FollowingAsync() =>
            [.. (await Feeds(_reader.Token).ListFeedAsync(new())).Activities.Select(entry => entry.Url)];
    }

    [Test]
    public async Task RemovalsBlocksAndMutesReachAnActivityThatAFollowLiked(
        [Values("remove", "block", "mute")] string act, [Values] bool isLink)
    {
        var follow = await AddMemberAsync();
        await RelateAsync(_reader, RelationshipKind.Follows, follow.Did);
        var activity = await Feeds(_other.Token).AddActivityAsync(
            isLink
                ? new() { Url = $"https://{_site}/a", Text = "All about herons" }
                : new() { Item = Fresh.Name(), Text = "All about herons" });
        await SignalAsync(follow, SignalKind.Like, activity.Item);
        await Eventually.That(
            async () => (await RecommendationsAsync(_reader)).Select(item => (item.Item, item.Creator, item.Text)).ToList(),
            Is.EqualTo(new[] { (activity.Item, _other.Did, "All about herons") }));

        if (act == "remove")
        {
            await Feeds(_other.Token).RemoveActivityAsync(new() { Id = activity.Id });
            await Eventually.That(() => RecommendedAsync(_reader), Is.Empty);
            return;
        }

        await (act == "block"
            ? RelateAsync(_reader, RelationshipKind.Blocked, _other.Did)
            : RelateAsync(_reader, RelationshipKind.MutedPhrase, "herons"));
        Assert.That(await RecommendedAsync(_reader), Is.Empty);
    }

    private static FeedService.FeedServiceClient Feeds(string token) => new(Api.Grpc(token));

    /// <summary>The filter leaves out the fill, which has other tests' items.</summary>
    private static async Task<IEnumerable<Recommendation>> RecommendationsAsync(Member member) =>
        (await new RecommendationService.RecommendationServiceClient(Api.Grpc(member.Token))
            .ListRecommendationsAsync(new() { Filter = new() { SocialGraph = true } })).Items;

    private static async Task<List<string>> RecommendedAsync(Member member) =>
        [.. (await RecommendationsAsync(member)).Select(item => item.Item)];
}
