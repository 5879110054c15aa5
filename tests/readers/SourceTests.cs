using Grpc.Core;
using Weir.Simulator.Bluesky;
using static Weir.Readers.Tests.ReaderRig;

namespace Weir.Readers.Tests;

internal sealed class SourceTests
{
    private Member _member = null!;
    private Account _curator = null!;
    private Account[] _people = null!;

    [SetUp]
    public async Task Join()
    {
        (_curator, _people) = (World.Bluesky.CreateAccount(), World.Bluesky.CreateAccounts(3));
        _member = await AddMemberAsync(World.Bluesky.CreateAccount());
    }

    [Test]
    public async Task AListIsReadOnceForAllMembersAndThenFollowsTheStream()
    {
        Share(_people[0], "Before it was added", hoursAgo: 3);
        var list = _curator.CreateList("Birders", [_people[0]]);
        var source = await AddAsync(_member, $"Look: https://bsky.app/profile/{_curator.Handle}/lists/{list.Rkey}?ref=share");
        await Eventually.That(() => TitlesAsync(_member, source.Id), Is.EqualTo(new[] { "Before it was added" }));
        await Eventually.True(async () => (await Sources(_member).ListSourcesAsync(new())).Sources[0].ReadAt is not null);
        var other = await AddMemberAsync(World.Bluesky.CreateAccount());
        Assert.That((await AddAsync(other, list.Uri)).Id, Is.EqualTo(source.Id));

        list.ListItems()[0].Delete();
        list.AddToList(_people[1]);

        // A post counts only once its author has reached the filter, so they go on posting until one does.
        var titles = await Eventually.Until(
            () =>
            {
                Share(_people[1], "From the newcomer");
                return TitlesAsync(other, source.Id);
            },
            shown => shown.Contains("From the newcomer"));
        Assert.That(titles, Does.Not.Contain("Before it was added"));
        Assert.That(World.Requests.Count("getListFeed", list.Rkey), Is.EqualTo(1));
        Assert.That(await TitlesAsync(_member), Is.Empty);
    }

    [Test]
    public async Task AStarterPackHasATabAndAFeed()
    {
        Share(_people[0], "From the pack");
        var pack = _curator.CreateStarterPack("Start here", _people);
        var visitor = await Visitor.OfAsync(_member);

        var tab = await visitor.ChangeAsync("add-source", ("url", $"bsky.app/starter-pack/{_curator.Handle}/{pack.Rkey}"));

        await Eventually.That(async () => (await visitor.GetAsync(tab.Url.AbsoluteUri)).Text, Does.Contain("From the pack"));
        var feed = (await visitor.ChangeAsync("new-feeds")).Secret.Replace("top.atom", $"{tab.Url.Query.Split('=')[1]}.atom");
        Assert.That((await visitor.GetAsync(feed)).Text, Does.Contain("Start here").And.Contain("From the pack"));
    }

    [Test]
    public async Task ACustomFeedIsPolledCountsOnlyItsOwnPostsAndGoesWithItsLastReader()
    {
        RepoRecord[] chosen = [Share(_people[0], "Chosen first")];
        Share(_people[0], "Never chosen");
        var feed = _curator.CreateFeed("Picks", () => chosen);
        var source = await AddAsync(_member, feed.Uri);
        await Eventually.That(() => TitlesAsync(_member, source.Id), Is.EqualTo(new[] { "Chosen first" }));

        chosen = [Share(_people[1], "Chosen next")];
        await Eventually.That(() => TitlesAsync(_member, source.Id), Is.EquivalentTo(new[] { "Chosen first", "Chosen next" }));

        feed.Generate = null;
        await Eventually.That(
            async () => (await Sources(_member).ListSourcesAsync(new())).Sources[0].Problem, Does.Contain("could not be read"));
        await Sources(_member).RemoveSourceAsync(new() { Id = source.Id });
        await Eventually.That(() => Stores.QueryAsync<string>("SELECT uri FROM query_api.sources WHERE uri = $1", feed.Uri), Is.Empty);
    }

    [Test]
    public async Task ASourceThatIsMissingOrOneTooManyIsRefusedWithItsCause()
    {
        var lists = Enumerable.Range(0, 4).Select(number => _curator.CreateList($"List {number}", [])).ToList();
        foreach (var list in lists.Take(3).Append(lists[0]))
        {
            await AddAsync(_member, list.Uri);
        }

        await RpcAssert.FailsAsync(
            Sources(_member).AddSourceAsync(new() { Url = lists[3].Uri }), StatusCode.ResourceExhausted, "can have 3 sources");
        await RpcAssert.FailsAsync(Sources(_member).AddSourceAsync(new() { Url = $"{lists[3].Uri}x" }), StatusCode.NotFound);
        await RpcAssert.FailsAsync(
            Sources(_member).AddSourceAsync(new() { Url = "https://bsky.app/profile/a.test/post/1" }),
            StatusCode.InvalidArgument,
            "starter pack");
    }

    private static SourceService.SourceServiceClient Sources(Member member) => new(Api.Grpc(member.Token));

    private static Task<Source> AddAsync(Member member, string url) =>
        Sources(member).AddSourceAsync(new() { Url = url }).ResponseAsync;
}
