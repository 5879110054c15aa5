using System.Net;
using System.Net.WebSockets;

namespace Weir.DedupProxy.Tests;

internal sealed class StreamTests : ProxyFixture
{
    [TestCase("header")]
    [TestCase("query")]
    [TestCase("subprotocol")]
    [TestCase("query and subprotocol")]
    public async Task ASocketDropsRepeatsWhereverItsTokenIs(string place)
    {
        using var socket = new ClientWebSocket();
        if (place == "header")
        {
            socket.Options.SetRequestHeader("Authorization", $"Bearer {Reader.Token}");
        }
        else if (place.Contains("subprotocol"))
        {
            socket.Options.AddSubProtocol(Reader.Token);
        }

        await ConnectAsync(socket, $"/?stream=user{(place.Contains("query") ? $"&access_token={Reader.Token}" : "")}");
        var (boosts, last) = (Boosts(Elsewhere(), 3), Posts(1)[0]);

        Assert.That(socket.SubProtocol, Is.EqualTo(place.Contains("subprotocol") ? Reader.Token : null));
        Assert.That(await Streams.ReceiveAsync(socket, 2), Is.EqualTo([$"user update {boosts[0].Id}", $"user update {last.Id}"]));
        Assert.That((await App.HomeAsync()).Ids, Is.EqualTo(Ids(boosts[0], last)), "The page agrees with the stream.");
        await socket.CloseAsync(WebSocketCloseStatus.NormalClosure, null, default);
        await Eventually.That(() => Reader.OpenStreams, Is.Zero);
        Assert.That(Proxy.Log.Lines, Has.None.Contains(Reader.Token));
    }

    [Test]
    public async Task OneSocketCarriesSeveralStreamsAndEveryOtherEvent()
    {
        using var socket = new ClientWebSocket();
        await ConnectAsync(socket, $"?access_token={Reader.Token}&stream=user");
        await socket.SendAsync("""{"type":"subscribe","stream":"list","list":"1"}"""u8.ToArray(), WebSocketMessageType.Text, true, default);
        await Eventually.That(() => Reader.OpenStreams, Is.EqualTo(2));

        var post = Elsewhere();
        var boosts = Boosts(post, 2);
        boosts[0].Delete();
        var next = Boosts(post, 1)[0];
        Reader.Push("status.update", $$"""{"id":"7","uri":"{{post.Uri}}","reblog":{"uri":"{{post.Uri}}"} }""");
        Reader.Push("filters_changed", null);

        string[] events = [$"update {boosts[0].Id}", $"delete {boosts[0].Id}", $"update {next.Id}", "status.update 7", "filters_changed "];
        Assert.That(
            await Streams.ReceiveAsync(socket, 10), Is.EqualTo(events.SelectMany(text => new[] { $"user {text}", $"list {text}" })));
    }

    [Test]
    public async Task TheServersRefusalReachesTheApp()
    {
        using var socket = new ClientWebSocket { Options = { CollectHttpResponseDetails = true } };

        await Assert.ThrowsAsync<WebSocketException>(() => ConnectAsync(socket, "?access_token=revoked"));
        Assert.That(socket.HttpStatusCode, Is.EqualTo(HttpStatusCode.Unauthorized));
    }

    [Test]
    public async Task ServerSentEventsArriveAtOnceAndWithoutRepeats()
    {
        using var events = await App.OpenEventsAsync("/api/v1/streaming/user");
        Assert.That(await events.ReadLineAsync(), Is.EqualTo(":)"));

        var post = Elsewhere();
        var boosts = Boosts(post, 2);
        boosts[0].Delete();
        var next = Boosts(post, 1)[0];

        foreach (var (name, id) in new[] { ("update", boosts[0].Id), ("delete", boosts[0].Id), ("update", next.Id) })
        {
            Assert.That(await events.ReadLineAsync(), Is.EqualTo($"event: {name}"));
            Assert.That(await events.ReadLineAsync(), Does.StartWith("data: ").And.Contain(id));
            Assert.That(await events.ReadLineAsync(), Is.Empty);
        }
    }

    [Test]
    public async Task StrictKnowsAStreamAndItsPageForOneTimeline()
    {
        await using var strict = await StartReplicaAsync("Dedup:Strict=true");
        var app = new App(strict, Reader.Token);
        using var events = await app.OpenEventsAsync($"/api/v1/streaming/hashtag?tag={Reader.Name.ToUpperInvariant()}");
        await events.ReadLineAsync();
        var post = Friends[0].Post($"#{Reader.Name}");
        await events.ReadLineAsync();

        Assert.That((await app.GetAsync($"/api/v1/timelines/tag/{Reader.Name}")).Ids, Is.EqualTo(Ids(post)));
        Assert.That((await app.HomeAsync()).Ids, Is.Empty);
    }

    [Test]
    public async Task AServerThatNamesItsStreamingHostOnlyToItsUsersStreams()
    {
        await using var fresh = await StartReplicaAsync();
        Sim.Mastodon.IsLimitedFederation = true;
        try
        {
            using var events = await new App(fresh, Reader.Token).OpenEventsAsync("/api/v1/streaming/user");
            var post = Posts(1)[0];

            Assert.That(await Streams.ReadUpdatesAsync(events, 1), Is.EqualTo(Ids(post)));
        }
        finally
        {
            Sim.Mastodon.IsLimitedFederation = false;
        }
    }

    private async Task ConnectAsync(ClientWebSocket socket, string rest)
    {
        await socket.ConnectAsync(new Uri($"{Origin.Replace("http", "ws")}/api/v1/streaming{rest}"), default);
        await Eventually.That(() => Reader.OpenStreams, Is.EqualTo(1));
    }
}
