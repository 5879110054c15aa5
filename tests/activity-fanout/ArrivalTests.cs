using Weir.Contracts.Messages;
using Weir.Internal.V1;
using static Weir.ActivityFanout.Tests.Events;
using static Weir.ActivityFanout.Tests.RunningService;

namespace Weir.ActivityFanout.Tests;

internal sealed class ArrivalTests
{
    [Test]
    public async Task EachActivityArrivesOnceInTheOrderOfCommitting()
    {
        var (actor, both, subscriber, collection) = (Fresh.Did(), Fresh.Did(), Fresh.Did(), Fresh.Name());
        await ApplyAsync(Follow(both, actor), Follow(both, collection), Follow(subscriber, collection), Post(actor, 0));
        var start = await LastPositionAsync();

        await Client.AddActivityAsync(Call(actor, "newer", 500));
        await Client.AddActivityAsync(Call(actor, "older", 100));
        await Client.AddActivityAsync(Call(actor, "newer", 510, collection));

        Assert.That(ItemsOf(await ArrivalsAsync(Following(both), start)), Is.EqualTo(new[] { "newer", "older" }));
        Assert.That(ItemsOf(await ArrivalsAsync(Following(subscriber), start)), Is.EqualTo(new[] { "newer" }));
    }

    [Test]
    public async Task ALongBacklogComesInParts()
    {
        var actor = Fresh.Did();
        var start = await LastPositionAsync();
        var posts = Enumerable.Range(0, 130).Select(at => Post(actor, at)).ToList();
        await ApplyAsync(posts);

        var first = await ArrivalsAsync(By(actor), start);
        var second = await ArrivalsAsync(By(actor), first.Position);

        Assert.That(ItemsOf(first).Concat(ItemsOf(second)), Is.EqualTo(posts.Select(post => post.Uri)));
        Assert.That(second.Position, Is.EqualTo(await LastPositionAsync()));
    }

    [Test]
    public async Task ARepostArrivesWithTheTextOfItsPostWhenThatComesSoonAfter()
    {
        var (actor, post) = (Fresh.Did(), Post(Fresh.Did(), 0, "Looked up") with { Origin = PostOrigin.LookUp });
        var start = await LastPositionAsync();

        await ApplyAsync(Repost(actor, post, 1));
        var early = await ArrivalsAsync(By(actor), start);
        await ApplyAsync(post);
        var late = await ArrivalsAsync(By(actor), early.Position);

        Assert.That(early.Arrivals, Is.Empty);
        Assert.That(late.Arrivals.Select(arrival => arrival.Activity.Text), Is.EqualTo(new[] { "Looked up" }));
    }

    private static IEnumerable<string> ItemsOf(ReadArrivalsResponse reply) => reply.Arrivals.Select(arrival => arrival.Activity.Item);

    private static async Task<long> LastPositionAsync() => (await Client.GetLastPositionAsync(new())).Position;

    private static async Task<ReadArrivalsResponse> ArrivalsAsync(FeedQuery query, long after) =>
        await Client.ReadArrivalsAsync(new() { Query = query, After = after, Until = await LastPositionAsync() });
}
