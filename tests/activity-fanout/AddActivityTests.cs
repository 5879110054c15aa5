using Grpc.Core;
using Weir.Contracts.Messages;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;
using Weir.V1;
using static Weir.ActivityFanout.Tests.Events;
using static Weir.ActivityFanout.Tests.RunningService;

namespace Weir.ActivityFanout.Tests;

internal sealed class AddActivityTests
{
    [TestCase(120, true)]
    [TestCase(-120, true)]
    [TestCase(0, true)]
    [TestCase(120.001, false)]
    [TestCase(-120.001, false)]
    public async Task TheSameItemWithinTwoMinutesIsOneActivity(double later, bool merges)
    {
        var (actor, subscriber, collection) = (Fresh.Did(), Fresh.Did(), Fresh.Name());
        await ApplyAsync(Follow(subscriber, collection));

        var first = await Client.AddActivityAsync(Call(actor, "song", 0, "first"));
        var second = await Client.AddActivityAsync(Call(actor, "song", later, collection));

        Assert.That(second.Id == first.Id && second.CreatedAt.Equals(first.CreatedAt), Is.EqualTo(merges));
        Assert.That(second.Collections, Is.EquivalentTo(merges ? ["first", collection] : new[] { collection }));
        Assert.That(await ReadAsync(Following(subscriber)), Is.EqualTo(new[] { second }));
        Assert.That(await ReadAsync(By(actor)), Has.Count.EqualTo(merges ? 1 : 2));
    }

    [Test]
    public async Task TheWindowDoesNotSlide()
    {
        var actor = Fresh.Did();
        foreach (var at in new[] { 0, 100, 200 })
        {
            await Client.AddActivityAsync(Call(actor, "song", at));
        }

        Assert.That((await ReadAsync(By(actor))).Select(added => added.CreatedAt.ToDateTimeOffset()), Is.EqualTo(new[] { At(200), At(0) }));
    }

    [Test]
    public async Task CallsAtOnceAreOneActivityEvenWithoutTheLock()
    {
        var actor = Fresh.Did();
        var collections = Enumerable.Range(0, 8).Select(_ => Fresh.Name()).ToList();

        // While the test holds the lock, every call gives up on it and goes ahead.
        var name = $"activity:{NameId.Of(actor)}:{NameId.Of("song")}";
        await using var held = await Host.Get<Locks>().TryAcquireAsync(name, TimeSpan.Zero, CancellationToken.None);
        var calls = collections.Select((collection, at) => Call(actor, "song", at, collection));
        var replies = await Task.WhenAll(calls.Select(call => Client.AddActivityAsync(call).ResponseAsync));

        Assert.That(held, Is.Not.Null);
        Assert.That(replies.Select(reply => reply.Id).Distinct().Count(), Is.EqualTo(1));
        Assert.That((await ReadAsync(By(actor))).Single().Collections, Is.EquivalentTo(collections));
    }

    [Test]
    public async Task ARetryAnHourLaterAddsNothing()
    {
        var actor = Fresh.Did();
        var (call, retry, another) = (Call(actor, "song", 0), Call(actor, "song", 3600), Call(actor, "other", 0));
        call.RequestId = retry.RequestId = another.RequestId = "request-1";

        var added = await Client.AddActivityAsync(call);

        Assert.That(await Client.AddActivityAsync(retry), Is.EqualTo(added));
        Assert.That(await FailureOf(Client.AddActivityAsync(another)), Has.Property("StatusCode").EqualTo(StatusCode.AlreadyExists));
        Assert.That(await ReadAsync(By(actor)), Is.EqualTo(new[] { added }));
    }

    [Test]
    public async Task ARemovedActivityLeavesEveryFeedAndARetryDoesNotBringItBack()
    {
        var (actor, follower, collection) = (Fresh.Did(), Fresh.Did(), Fresh.Name());
        await ApplyAsync(Follow(follower, actor));
        var call = Call(actor, "song", 0);
        call.RequestId = "request-1";
        var added = await Client.AddActivityAsync(call);
        await Client.AddActivityAsync(Call(actor, "song", 30, collection));

        await Client.RemoveActivityAsync(new() { Id = added.Id });
        await Client.RemoveActivityAsync(new() { Id = added.Id });

        Assert.That(await FailureOf(Client.AddActivityAsync(call)), Has.Property("StatusCode").EqualTo(StatusCode.NotFound));
        Assert.That(await Task.WhenAll(ReadAsync(Following(follower)), ReadAsync(By(actor)), ReadAsync(In(collection))), Has.All.Empty);
        Assert.That(await EntriesAsync(follower), Is.Zero);
        var removed = await Probe.WaitForAsync<ActivityRemoved>(removal => removal.Id == added.Id);
        var gained = await Probe.WaitForAsync<ActivityAdded>(addition => addition.Id == added.Id && addition.Collections.Count == 1);
        Assert.That(removed.Version, Is.GreaterThan(gained.Version));
    }

    [Test]
    public async Task OnlyItsActorOrTheAdminRemovesAnActivityAndOnlyOneThatACallMade()
    {
        var actor = Fresh.Did();
        await ApplyAsync(Post(actor, 0), Card(actor, 1));
        await Client.AddActivityAsync(Call(actor, "song", 2));
        var feed = await ReadAsync(By(actor));

        var failures = await Task.WhenAll(
            FailureOf(Client.RemoveActivityAsync(new() { Id = feed[0].Id, Actor = Fresh.Did() })),
            FailureOf(Client.RemoveActivityAsync(new() { Id = feed[1].Id })),
            FailureOf(Client.RemoveActivityAsync(new() { Id = feed[2].Id })));

        Assert.That(
            failures.Select(failure => failure.StatusCode),
            Is.EqualTo(new[] { StatusCode.PermissionDenied, StatusCode.FailedPrecondition, StatusCode.FailedPrecondition }));
        Assert.That(await ReadAsync(By(actor)), Is.EqualTo(feed));
    }

    [Test]
    public async Task TwoSpellingsOfAPageAreOneItemAndItIsPublishedAsAShare()
    {
        var (actor, url) = (Fresh.Did(), "https://www.youtube.com/watch?v=abcdefghijk");

        var first = await Client.AddActivityAsync(new() { Actor = actor, Url = $" {url} ", Source = "MyApp" });
        var second = await Client.AddActivityAsync(new() { Actor = actor, Url = "https://youtu.be/abcdefghijk?si=x" });

        Assert.That((second.Id, second.UrlType, second.Source), Is.EqualTo((first.Id, UrlType.Video, "myapp")));
        var published = await Probe.WaitForAsync<ActivityAdded>(added => added.Id == first.Id);
        Assert.That((published.IsPost, published.Link?.Url), Is.EqualTo((false, url)));
    }

    [TestCaseSource(nameof(BadCalls))]
    public async Task ABadFieldIsNamed(string field, Action<AddActivityRequest> spoil)
    {
        var call = Call(Fresh.Did(), "song", 0);
        spoil(call);

        var failure = await FailureOf(Client.AddActivityAsync(call));

        Assert.That((failure.StatusCode, failure.Detail.Split(':')[0]), Is.EqualTo((StatusCode.InvalidArgument, field)));
    }

    private static IEnumerable<TestCaseData> BadCalls()
    {
        yield return Case("actor", call => call.Actor = "nobody");
        yield return Case("item", call => call.Item = " ");
        yield return Case("item", call => call.Item = new string('x', 8193));
        yield return Case("url", call => call.Url = "javascript:alert(1)");
        yield return Case("collections", call => call.Collections.Add("a\0b"));
        yield return Case("collections", call => call.Collections.Add(Enumerable.Range(0, 501).Select(number => $"{number}")));
        yield return Case("collections", call => call.Collections.Add(new string('x', 8193)));
        yield return Case("url", call => call.Url = "https://example.com/".PadRight(4097, 'x'));
        yield return Case("text", call => call.Text = new string('é', 5001));
        yield return Case("source", call => call.Source = new string('x', 65));
        yield return Case("request_id", call => call.RequestId = new string('x', 257));
        yield return Case("url_type", call => call.UrlType = (UrlType)99);
        yield return Case("created_at", call => call.CreatedAt.Seconds = -1);

        static TestCaseData Case(string field, Action<AddActivityRequest> spoil) => new(field, spoil);
    }

    private static async Task<Status> FailureOf<T>(AsyncUnaryCall<T> call)
    {
        await ((Task)call.ResponseAsync).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return call.GetStatus();
    }
}
