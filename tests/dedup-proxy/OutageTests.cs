using System.Net.WebSockets;
using Weir.Contracts.Messages;

namespace Weir.DedupProxy.Tests;

/// <summary>Stops real servers under a running proxy.</summary>
internal sealed class OutageTests : ProxyFixture
{
    [TestCase("Store")]
    [TestCase("Redis")]
    [TestCase("RabbitMq")]
    public async Task PagesAndStreamsPassUnchangedWhileAServerIsAwayAndAreFilteredOnceItIsBack(string cause)
    {
        var server = cause switch { "Store" => Own!.Postgres, "Redis" => Own!.Redis, _ => Own!.RabbitMq };
        var earlier = Boosts(Elsewhere(), 2);
        await Eventually.That(async () => (await App.HomeAsync()).Ids, Is.EqualTo(Ids(earlier[0])));
        using var events = await App.OpenEventsAsync("/api/v1/streaming/user");
        using var socket = new ClientWebSocket();
        await socket.ConnectAsync(new($"{Origin.Replace("http", "ws")}/api/v1/streaming?stream=user&access_token={Reader.Token}"), default);
        await Eventually.That(() => Reader.OpenStreams, Is.EqualTo(2));

        await server.KillAsync();
        try
        {
            await Eventually.That(async () => (await App.HomeAsync()).Ids, Is.EqualTo(Ids(earlier)));
            var before = Counts.Unfiltered(cause);
            await ExpectInStreamsAsync(Boosts(Elsewhere(), 2));
            Assert.That(Counts.Unfiltered(cause) - before, Is.EqualTo(4), "Two events on each stream.");
            Assert.That(Proxy.Log.Lines, Has.Some.Contains($"Forwarding without filtering ({cause})"));
            Assert.That(await Proxy.IsReadyAsync(), Is.True);
        }
        finally
        {
            await server.StartAsync();
        }

        await Eventually.That(async () => (await App.HomeAsync()).Ids, Does.Not.Contain(earlier[1].Id));
        await ExpectInStreamsAsync([Boosts(Elsewhere(), 2)[0], Posts(1)[0]]);

        async Task ExpectInStreamsAsync(List<Status> statuses)
        {
            Assert.That(await Streams.ReadUpdatesAsync(events, statuses.Count), Is.EqualTo(statuses.Select(status => status.Id)));
            Assert.That(
                await Streams.ReceiveAsync(socket, statuses.Count), Is.EqualTo(statuses.Select(status => $"user update {status.Id}")));
        }
    }

    [Test]
    public async Task AProxyThatStartsWithoutPostgresServesAndMakesItsTablesLater()
    {
        var boosts = Boosts(Elsewhere(), 2);
        await using var empty = await TestEnvironment.CreateAsync(Own!.Addresses);
        await using var bus = await BusProbe.StartAsync(empty.RabbitMq, record: false);
        await Own.Postgres.StopAsync();
        try
        {
            await using var proxy = await StartReplicaAsync(empty);
            var app = new App(proxy, Reader.Token);
            await bus.PublishAsync(new MemberRemoved(Fresh.Did(), DateTimeOffset.UtcNow));
            Assert.That((await app.HomeAsync()).Ids, Is.EqualTo(Ids(boosts)));

            await Own.Postgres.StartAsync();

            await Eventually.That(async () => (await app.HomeAsync()).Ids, Is.EqualTo(Ids(boosts[0])));
            await Eventually.That(() => proxy.Handled(typeof(MemberRemoved)), Is.EqualTo(1));
        }
        finally
        {
            await Own.Postgres.StartAsync();
        }
    }

    protected override async Task<OwnServers?> StartOwnServersAsync() => await OwnServers.StartAsync();
}
