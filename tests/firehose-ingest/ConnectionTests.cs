using Weir.Shared.Coordination;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;

namespace Weir.FirehoseIngest.Tests;

internal sealed class ConnectionTests : RestartingFixture
{
    [TestCase(Wire.V2, true)]
    [TestCase(Wire.V1, false)]
    [TestCase(Wire.LegacyV1, true)]
    public async Task NothingIsLostToDuplicatesReorderingAndDisconnects(Wire wire, bool compress)
    {
        var author = await WatchedAsync();
        await ConnectAsync(HostSetting(wire), $"Jetstream:Compress={compress}");
        Assert.That(Sim.Jetstream.Subscribers.Select(socket => (socket.Wire, socket.Compressed)), Is.EqualTo([(wire, compress)]));
        (Sim.Jetstream.DuplicateRate, Sim.Jetstream.ReorderRate, Sim.Jetstream.DisconnectRate) = (0.1, 0.2, 0.03);

        var posts = Enumerable.Range(0, 200).Select(index => author.Post($"Number {index}").Uri).ToList();

        await Eventually.That(() => PostsBy(author).Select(post => post.Uri).Distinct(), Is.EquivalentTo(posts));
        Assert.That(Sim.Requests.Count("subscribe"), Is.GreaterThan(1));
    }

    [Test]
    public async Task LeavesASilentSocket()
    {
        var author = await WatchedAsync();
        await ConnectAsync("Jetstream:IdleSeconds=0.4");
        Sim.Jetstream.Stall();

        await PublishedAsync(author.Post("Anyone there?"));
    }

    [Test]
    public async Task FailsOverByTimeAndReturnsToThePreferredHost()
    {
        var (author, second) = (await WatchedAsync(), Sim.JetstreamHosts[1]);
        await ConnectAsync($"Jetstream:Hosts:1={second.V2}");
        await PublishedAsync(author.Post("On the first"));

        Sim.Jetstream.Down = true;
        Sim.Jetstream.Disconnect();
        await PublishedAsync(author.Post("While it is down"));
        await Eventually.That(async () => (await StatusAsync()).CursorSeq, Is.EqualTo(second.LastSeq));

        await PublishedAsync(author.Post("On the second"));
        Sim.Jetstream.Down = false;
        second.Disconnect();
        await Eventually.That(() => Sim.Jetstream.Subscribers.Count, Is.EqualTo(1));
        await PublishedAsync(author.Post("Back again"));
        Assert.That(Sim.Requests.Count("getAuthorFeed"), Is.Zero, "No event was skipped, so there is no gap to fill.");
    }

    [Test]
    public async Task FetchesARotatedDictionary()
    {
        var author = await WatchedAsync();
        await ConnectAsync();
        Sim.Jetstream.DictionaryId++;
        Sim.Jetstream.Disconnect();

        await Eventually.That(() => Sim.Requests.Count($"zstdDictionary={Sim.Jetstream.DictionaryId}"), Is.EqualTo(1));
        await PublishedAsync(author.Post("In new clothes"));
    }

    [Test]
    public async Task FiltersOnTheServerOverSeveralSockets()
    {
        await ConnectAsync("Jetstream:FilterOnServer=true");
        await Eventually.That(() => Sim.Jetstream.Subscribers.Single().Filter.Dids, Is.EqualTo(["did:web:nobody.invalid"]));

        var accounts = Sim.Bluesky.CreateAccounts(20);
        var dids = accounts.Select(account => account.Did).Concat(Enumerable.Range(0, 20_000).Select(_ => Fresh.Did())).ToList();
        await Filter.ReplaceAsync([.. dids.Append("not a DID").Select(did => new FilterEntry(did, FilterTier.Inner))]);
        await Eventually.That(() => Sim.Jetstream.Subscribers.Sum(socket => socket.Filter.Dids.Count), Is.EqualTo(dids.Count));

        Assert.That(Sim.Jetstream.Subscribers, Has.Count.EqualTo(3));
        await Task.WhenAll(accounts.Select(account => PublishedAsync(account.Post("Hello"))));
    }
}
