using System.Net;
using Grpc.Core;
using static Weir.QueryApi.Tests.Apps.AppRig;
using Timestamp = Google.Protobuf.WellKnownTypes.Timestamp;

namespace Weir.QueryApi.Tests.Apps;

internal sealed class AppBackendTests
{
    private static ErasureService.ErasureServiceClient Erasure => new(Admin);

    [SetUp]
    public Task Begin() => ForgetItemsAsync();

    [Test]
    public async Task AnAppsOwnIdWorksWhereverADidDoesAndBlueskyIsNeverAsked(
        [Values("42", "Ana Maria", "a/b?c#d%20e", "名前@example.com", "name.bsky.social")] string id)
    {
        var mark = Fresh.Name();
        var (user, other, collection) = ($"user:{id}{mark}", User(), Fresh.Name());
        await RelateAsync(RelationshipKind.Follows, other, user);
        await Feeds.AddActivityAsync(new() { Actor = $" {user} ", Item = mark, Collections = { collection } });
        await new CollectionService.CollectionServiceClient(Admin).UpdateCollectionAsync(
            new() { Name = collection, AddCollaborators = { other } });
        await new SimilarityService.SimilarityServiceClient(Admin).PutEmbeddingAsync(new() { Creator = user, Vector = { 1 } });

        await Eventually.That(() => ActorsAsync(new() { Viewer = other }), Is.EqualTo(new[] { user }));
        Assert.That(await ActorsAsync(new() { Actor = user }), Is.EqualTo(new[] { user }));
        Assert.That((await PageAsync(other)).Single().Creator, Is.EqualTo(user));
        await RpcAssert.FailsAsync(
            new MemberService.MemberServiceClient(Admin).AddMemberAsync(new() { Actor = user }), StatusCode.FailedPrecondition, "app's own");

        await RelateAsync(RelationshipKind.Blocked, other, user);
        Assert.That(await PageAsync(other), Is.Empty);

        using var erase = new HttpRequestMessage(HttpMethod.Delete, $"/v1/accounts/{Uri.EscapeDataString(user)}");
        erase.Headers.Authorization = new("Bearer", TestEnvironment.AdminKey);
        Assert.That((await Api.Http.SendAsync(erase)).StatusCode, Is.EqualTo(HttpStatusCode.OK));
        Assert.That(await EdgesAsync(RelationshipKind.Blocked, other), Is.Empty);
        Assert.That(Rig.World.Requests.Count(mark), Is.Zero);
    }

    [Test]
    public async Task ABareIdGetsAnErrorThatShowsTheForm()
    {
        await RpcAssert.FailsAsync(Feeds.ListFeedAsync(new() { Viewer = "42" }), StatusCode.InvalidArgument, "user:42");
        await RpcAssert.FailsAsync(
            Edges.WriteRelationshipAsync(new() { Kind = RelationshipKind.Follows, From = User(), To = "42" }),
            StatusCode.InvalidArgument,
            "user:42");
        await RpcAssert.FailsAsync(Feeds.ListFeedAsync(new() { Viewer = "user:" }), StatusCode.InvalidArgument, "user:ID");
    }

    [Test]
    public async Task OneUsersRequestIdsAreNotAnothers()
    {
        var user = User();
        foreach (var (actor, requestId) in new[] { (user, "a b"), ($"{user} a", "b") })
        {
            Assert.That((await Feeds.AddActivityAsync(new() { Actor = actor, Item = user, RequestId = requestId })).Actor, Is.EqualTo(actor));
            var like = new RecordSignalRequest { Kind = SignalKind.Like, Viewer = actor, Item = user, RequestId = requestId };
            Assert.That((await Signals.RecordSignalAsync(like)).Counted, Is.EqualTo(1));
        }
    }

    [Test]
    public async Task ALikeOnAnActivityAtOnceRaisesTheWeightToItsAuthor([Values] bool byItsId)
    {
        var (author, fan) = (User(), User());
        var activity = await Feeds.AddActivityAsync(new() { Actor = author, Item = Fresh.Name() });

        await LikeAsync([fan], byItsId ? activity.Id : activity.Item);

        Assert.That(await EdgesAsync(RelationshipKind.InteractionWeight, fan), Is.EqualTo(new Dictionary<string, double> { [author] = 0.05 }));
        Assert.That((await EdgesAsync(RelationshipKind.EngagementAffinity, fan)).Keys, Is.EqualTo(new[] { activity.Item }));
    }

    [Test]
    public async Task AnUndoneSignalLeavesNoTraceInARankingAndCanBeGivenAgain(
        [Values(SignalKind.Like, SignalKind.View, SignalKind.NotInterested, SignalKind.Block)] SignalKind kind)
    {
        var (viewer, author, item) = (User(), User(), Fresh.Name());
        await Feeds.AddActivityAsync(new() { Actor = author, Item = item });
        await LikeAsync([User()], item);
        var signal = new RecordSignalRequest { Kind = kind, Viewer = viewer, Item = item, RequestId = "one" };
        await Signals.RecordSignalAsync(signal);
        Assert.That(await ItemsAsync(viewer), Is.Empty);

        Assert.That((await Signals.UndoSignalAsync(signal)).Undone, Is.True);
        Assert.That((await Signals.UndoSignalAsync(signal)).Undone, Is.False);

        Assert.That((await PageAsync(viewer)).Single().Reasons, Is.EqualTo(new[] { "Recently added" }));
        Assert.That((await EdgesAsync(RelationshipKind.InteractionWeight, viewer)).Values, Is.All.Zero);
        Assert.That((await Signals.RecordSignalAsync(signal)).Counted, Is.EqualTo(1));
    }

    [Test]
    public async Task UndoingAnOldLikeTakesOnlyWhatIsLeftOfIt()
    {
        var (viewer, item) = (User(), Fresh.Name());
        await SignalAsync(SignalKind.Like, [viewer], [item], daysAgo: 7);
        await SignalAsync(SignalKind.View, [viewer], [item]);

        await Signals.UndoSignalAsync(new() { Kind = SignalKind.Like, Viewer = viewer, Item = item });

        Assert.That((await EdgesAsync(RelationshipKind.EngagementAffinity, viewer))[item], Is.EqualTo(0.1));
    }

    [Test]
    public async Task AnErasedAccountIsInNoTableOfAnyServiceAndItsNameCanBeUsedAgain()
    {
        var mark = Fresh.Name();
        var (user, other, site, liked) = ($"user:{mark}", User(), Rig.FreshSite(), Fresh.Name());
        await RelateAsync(RelationshipKind.Follows, user, other);
        await RelateAsync(RelationshipKind.Follows, other, user);
        await Feeds.AddActivityAsync(new() { Actor = user, Url = $"https://{site}/a", Text = mark, Collections = { Fresh.Name() } });
        await Signals.RecordSignalAsync(new() { Kind = SignalKind.Like, Viewer = other, Item = Fresh.Name(), Creator = user });
        await LikeAsync([user, User()], liked);
        await new SimilarityService.SimilarityServiceClient(Admin).PutEmbeddingAsync(new() { Creator = user, Vector = { 1 } });
        await Eventually.That(() => TablesWithAsync(mark), Does.Contain("query_api.accounts").And.Contain("activity_fanout.activities"));

        await Erasure.DeleteAccountAsync(new() { Account = user });

        Assert.That(await ItemsAsync(other), Is.Empty);
        Assert.That((await Edges.GetFollowerCountAsync(new() { To = other })).Count, Is.Zero);
        await Eventually.That(() => TablesWithAsync(mark), Is.Empty);
        Assert.That((await new LinkService.LinkServiceClient(Admin).ListTopLinksAsync(new() { Domain = site })).Links, Is.Empty);

        await Feeds.AddActivityAsync(new() { Actor = user, Item = Fresh.Name() });
        Assert.That(await ActorsAsync(new() { Actor = user }), Is.EqualTo(new[] { user }));
    }

    [Test]
    public async Task OnlyTheAdminErasesAndNeverAMember()
    {
        var member = await Rig.AddMemberAsync(Rig.World.Bluesky.CreateAccount(), Admin);
        var asMember = new ErasureService.ErasureServiceClient(Api.Grpc(member.Token));

        await RpcAssert.FailsAsync(Erasure.DeleteAccountAsync(new() { Account = member.Handle }), StatusCode.FailedPrecondition, "member");
        await RpcAssert.FailsAsync(asMember.DeleteAccountAsync(new() { Account = User() }), StatusCode.PermissionDenied);
        await RpcAssert.FailsAsync(asMember.DeleteItemAsync(new() { Item = "any" }), StatusCode.PermissionDenied);
    }

    [Test]
    public async Task ADeletedItemLeavesFeedsSavesAndRankingsAndALateSignalDoesNotBringItBack()
    {
        var (author, fan, item, kept) = (User(), User(), Fresh.Name(), Fresh.Name());
        await Feeds.AddActivityAsync(new() { Actor = author, Item = kept });
        await Feeds.AddActivityAsync(new() { Actor = author, Item = item });
        await LikeAsync([fan, User()], item);
        await RelateAsync(RelationshipKind.Saved, fan, item);

        await Erasure.DeleteItemAsync(new() { Item = item });

        Assert.That((await Feeds.ListFeedAsync(new() { Actor = author })).Activities.Single().Item, Is.EqualTo(kept));
        Assert.That(await EdgesAsync(RelationshipKind.Saved, fan), Is.Empty);
        Assert.That(await EdgesAsync(RelationshipKind.EngagementAffinity, fan), Is.Empty);
        await LikeAsync(Users(2), item);
        Assert.That(await ItemsAsync(User()), Is.EqualTo(new[] { kept }));
    }

    [Test]
    public async Task ABatchOfActivitiesMergesAndRetriesAsSingleCallsDoAndIsAllOrNone()
    {
        var (actor, item, at) = (User(), Fresh.Name(), DateTimeOffset.UtcNow.AddHours(-1));
        AddActivityRequest Add(string id, int minutes, string collection) => new()
        {
            Actor = actor,
            Item = item,
            RequestId = id,
            CreatedAt = Timestamp.FromDateTimeOffset(at.AddMinutes(minutes)),
            Collections = { item + collection },
        };
        var batch = new BatchAddActivitiesRequest { Requests = { Add("a", 0, "x"), Add("b", 1, "y"), Add("a", 0, "x"), Add("c", 9, "z") } };

        var bad = new BatchAddActivitiesRequest { Requests = { batch.Requests, new AddActivityRequest { Actor = actor, Url = "nowhere" } } };
        await RpcAssert.FailsAsync(Feeds.BatchAddActivitiesAsync(bad), StatusCode.InvalidArgument, "requests[4].url");
        Assert.That(await ActorsAsync(new() { Actor = actor }), Is.Empty);

        var ids = (await Feeds.BatchAddActivitiesAsync(batch)).Ids;

        Assert.That((await Feeds.BatchAddActivitiesAsync(batch)).Ids, Is.EqualTo(ids));
        Assert.That(ids.Take(3), Is.All.EqualTo(ids[0]));
        Assert.That(
            (await Feeds.ListFeedAsync(new() { Actor = actor })).Activities.Select(activity => (activity.Id, activity.Collections.Count)),
            Is.EqualTo(new[] { (ids[3], 1), (ids[0], 2) }));
    }

    private static async Task<List<string>> ActorsAsync(ListFeedRequest feed) =>
        [.. (await Feeds.ListFeedAsync(feed)).Activities.Select(activity => activity.Actor)];

    private static Task<List<string>> TablesWithAsync(string text) => Stores.QueryAsync<string>(
        """
        SELECT name FROM (SELECT schemaname || '.' || tablename AS name FROM pg_tables WHERE schemaname !~ '^(pg_|information_)') t
        WHERE query_to_xml(format('SELECT 1 FROM %s r WHERE strpos(r::text, %L) > 0', name, $1), false, true, '')::text <> ''
        """,
        text);
}
