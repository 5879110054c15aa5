using Grpc.Core;
using Weir.Contracts.Messages;
using Weir.Shared.Rpc;
using Weir.V1;
using static Weir.ActivityFanout.Tests.Events;
using static Weir.ActivityFanout.Tests.RunningService;

namespace Weir.ActivityFanout.Tests;

/// <summary>What a member's token can and cannot do to what others see.</summary>
internal sealed class MemberTests
{
    private static CollectionService.CollectionServiceClient Collections => new(Host.Grpc());

    [Test]
    public async Task AMembersCardIsShownToThatMemberAlone([Values] bool merges)
    {
        var member = Fresh.Did();
        var start = (await Client.GetLastPositionAsync(new())).Position;
        if (merges)
        {
            await Client.AddActivityAsync(Call(member, "page", 0));
        }

        var added = await AddAsync(new(Call(member, "page", 1)) { Url = "https://example.com/a", Text = "Hi", Card = new() { Title = "False" } });

        var empty = new LinkCard { Site = "example.com" };
        var arrivals = await Client.ReadArrivalsAsync(new() { Query = By(member), After = start, Until = start + 1000 });
        Assert.That(arrivals.Arrivals.Single().Activity.Card, Is.EqualTo(empty));
        Assert.That((await ReadAsync(new(By(member)) { Viewer = Fresh.Did() })).Single().Card, Is.EqualTo(empty));
        Assert.That((await ReadAsync(new(By(member)) { Viewer = member })).Single().Card.Title, Is.EqualTo("False"));
        var published = await Probe.WaitForAsync<ActivityAdded>(activity => activity.Id == added.Id && activity.Link is not null);
        Assert.That((published.IsFromMember, published.Text), Is.EqualTo((true, "Hi")));
    }

    [Test]
    public async Task ACollectionIsItsFirstActorsUntilTheyLetOthersIn()
    {
        var (owner, guest, stranger, name) = (Fresh.Did(), Fresh.Did(), Fresh.Did(), Fresh.Name());
        await RpcAssert.FailsAsync(Collections.GetCollectionAsync(new() { Name = name }), StatusCode.NotFound);
        var first = await AddAsync(Call(owner, "first", 500, name));
        await Client.RemoveActivityAsync(new() { Id = first.Id });
        await Client.AddActivityAsync(Call(guest, "by the admin", 0, name));

        await RpcAssert.FailsAsync(AddAsync(Call(guest, "backdated", 0, name)), StatusCode.PermissionDenied);
        await RpcAssert.FailsAsync(Collections.UpdateCollectionAsync(new() { Name = name, Open = true }, As(guest)), StatusCode.PermissionDenied);

        await Collections.UpdateCollectionAsync(new() { Name = name, AddCollaborators = { guest } }, As(owner));
        await AddAsync(Call(guest, "invited", 1, name));
        Assert.That(await Collections.GetCollectionAsync(new() { Name = name }, As(stranger)), Is.EqualTo(new Collection { Name = name, Owner = owner }));

        await Collections.UpdateCollectionAsync(new() { Name = name, RemoveCollaborators = { guest } }, As(owner));
        await RpcAssert.FailsAsync(AddAsync(Call(guest, "too late", 2, name)), StatusCode.PermissionDenied);
        await Collections.UpdateCollectionAsync(new() { Name = name, Open = true }, As(owner));
        await AddAsync(Call(stranger, "open", 3, name));
        Assert.That(await ItemsAsync(In(name)), Is.EqualTo(new[] { "open", "invited", "by the admin" }));
    }

    [Test]
    public async Task ACollectionNamedByAnAtUriCannotBeSquatted()
    {
        var owner = Fresh.Did();
        var name = CollectionOf(owner);

        await RpcAssert.FailsAsync(AddAsync(Call(Fresh.Did(), "squat", 0, name)), StatusCode.PermissionDenied);
        await AddAsync(Call(owner, "own", 0, name));

        Assert.That(await ItemsAsync(In(name)), Is.EqualTo(new[] { "own" }));
    }

    [Test]
    public async Task AMemberCannotPassAnActivityOffAsABlueskyPost() =>
        await RpcAssert.FailsAsync(AddAsync(new(Call(Fresh.Did(), "item", 0)) { Source = "Bluesky" }), StatusCode.PermissionDenied);

    [Test]
    public async Task SavingSomeonesPostLeavesItsRepostAlone()
    {
        var post = Post(Fresh.Did(), 5, "Original");
        var repost = Repost(Fresh.Did(), post, 6);
        await ApplyAsync(post, repost);
        var before = await ReadAsync(By(repost.Author));

        await AddAsync(new(Call(Fresh.Did(), post.Uri, 0)) { Text = "Forged" });

        Assert.That(await ReadAsync(By(repost.Author)), Is.EqualTo(before).And.Not.Empty);
    }

    [Test]
    public async Task RemovedActivitiesStillCountTowardsTheDay()
    {
        var member = Fresh.Did();
        for (var number = 0; number < MemberActivitiesPerDay; number++)
        {
            var added = await AddAsync(Call(member, $"{number}", number));
            await Client.RemoveActivityAsync(new() { Id = added.Id }, As(member));
        }

        await RpcAssert.FailsAsync(AddAsync(Call(member, "more", 0)), StatusCode.ResourceExhausted, "Feeds:MemberActivitiesPerDay");
        await Client.AddActivityAsync(Call(member, "by the admin", 0));
        Assert.That(await ItemsAsync(By(member)), Is.EqualTo(new[] { "by the admin" }));
    }

    [Test]
    public async Task RemovingAnActivityFreesItsBytes()
    {
        var (member, text) = (Fresh.Did(), new string('x', MemberActivityBytes / 2));
        var first = await AddAsync(new(Call(member, "first", 0)) { Text = text });
        var second = new AddActivityRequest(Call(member, "second", 0)) { Text = text };

        await RpcAssert.FailsAsync(AddAsync(second), StatusCode.ResourceExhausted, "Feeds:MemberActivityBytes");
        await Client.RemoveActivityAsync(new() { Id = first.Id }, As(member));
        await AddAsync(second);

        Assert.That(await ItemsAsync(By(member)), Is.EqualTo(new[] { "second" }));
    }

    [Test]
    public async Task ACollectionOverTheLimitIsNotStored()
    {
        var (member, extra) = (Fresh.Did(), Fresh.Name());
        await AddAsync(Call(member, "first", 0, [.. Enumerable.Range(0, MemberCollections).Select(_ => Fresh.Name())]));

        await RpcAssert.FailsAsync(AddAsync(Call(member, "second", 0, extra)), StatusCode.ResourceExhausted, "Feeds:MemberCollections");
        await RpcAssert.FailsAsync(Collections.GetCollectionAsync(new() { Name = extra }), StatusCode.NotFound);
    }

    private static Metadata As(string member) => CallingMember.HeadersFor(member);

    private static AsyncUnaryCall<Activity> AddAsync(AddActivityRequest call) => Client.AddActivityAsync(call, As(call.Actor));
}
