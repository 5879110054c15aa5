using System.Net;
using System.Text.Json;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.Simulator;
using Weir.V1;

namespace Weir.DedupProxy.Tests;

/// <summary>A proxy with no Mastodon server, and one with several.</summary>
internal sealed class ServersTests : ProxyFixture
{
    private const string SecondHost = "Host: second.weir.example";

    private Simulation _second = null!;
    private ServiceHost _shared = null!;

    [OneTimeSetUp]
    public async Task StartSecondServer()
    {
        _second = await Simulation.StartAsync(new SimulationOptions());
        _shared = await StartReplicaAsync(ListedSecond());
    }

    [OneTimeTearDown]
    public async Task StopSecondServer()
    {
        await _shared.DisposeAsync();
        await _second.DisposeAsync();
    }

    [Test]
    public async Task WithNoServerTheProxyIsReadyAndSaysWhatToSet()
    {
        await using var idle = await StartReplicaAsync("Mastodon:Upstream=");

        var page = await new App(idle, Reader.Token).HomeAsync();
        var status = await new ProxyService.ProxyServiceClient(idle.Grpc()).GetProxyStatusAsync(new());
        var error = await Assert.ThrowsAsync<RpcException>(() => LinkAsync(idle, Reader, instance: ""));

        Assert.That(page.Reply.StatusCode, Is.EqualTo(HttpStatusCode.ServiceUnavailable));
        Assert.That(new[] { page.Body, error!.Status.Detail }, Has.All.Contains("Set Mastodon__Upstream"));
        Assert.That(idle.Log.Lines, Has.One.Contains("Set Mastodon__Upstream"));
        Assert.That(status.Status.Servers, Is.Empty);
    }

    [TestCase(SecondHost)]
    [TestCase("Host: Second.Weir.Example.:8443")]
    public async Task EachServerAnswersUnderItsHostNameEvenForEqualTokens(string host)
    {
        var (other, friend) = (_second.Mastodon.CreateUser(), _second.Mastodon.CreateUser());
        other.NewToken(token: Reader.Token);
        other.Follow(friend);
        var post = _second.Mastodon.CreateUser().Post("From afar");
        var (there, _) = (friend.Boost(post), other.Boost(post));
        var here = Boosts(Elsewhere(), 2)[0];
        var app = new App(_shared, Reader.Token);
        _second.Requests.Clear();

        Assert.That((await app.HomeAsync()).Ids, Is.EqualTo(Ids(here)));
        var page = await app.GetAsync("/api/v1/timelines/home", host);
        var signIn = await app.GetAsync("/oauth/authorize", host);

        Assert.That(page.Ids, Is.EqualTo(Ids(there)));
        Assert.That(page.Link("next"), Does.StartWith("https://second.weir.example/api/"));
        Assert.That(_second.Requests.Count("verify_credentials"), Is.EqualTo(1));
        Assert.That(signIn.Reply.Headers.Location!.Authority, Is.EqualTo(_second.Url.Authority));
        Assert.That((await app.GetAsync("/api/v2/instance", host)).Body, Does.Contain("\"wss://second.weir.example\""));
    }

    [Test]
    public async Task EachServerHasItsOwnStreamingAddress()
    {
        var other = _second.Mastodon.CreateUser();
        using var here = await new App(_shared, Reader.Token).OpenEventsAsync("/api/v1/streaming/user");
        using var there = await new App(_shared, other.Token).OpenEventsAsync("/api/v1/streaming/user", SecondHost);

        await Eventually.That(() => (Reader.OpenStreams, other.OpenStreams), Is.EqualTo((1, 1)));
    }

    [Test]
    public async Task ARequestThatIsNotClearlyForAListedServerReachesNone()
    {
        await using var listedOnly = await StartReplicaAsync([.. ListedSecond(), "Mastodon:Upstream="]);
        _second.Requests.Clear();

        Page[] replies =
        [
            await new App(listedOnly, Reader.Token).GetAsync("/api/v1/timelines/home", $"Host: {Sim.Url.Authority}"),
            await new App(_shared, Reader.Token).GetAsync("/api/v1/timelines/home", "X-Forwarded-Host: second.weir.example"),
        ];

        Assert.That(replies.Select(reply => reply.Reply.StatusCode), Has.All.EqualTo(HttpStatusCode.MisdirectedRequest));
        Assert.That(JsonElement.Parse(replies[1].Body).GetProperty("error").GetString(), Does.Contain("TrustedProxies"));
        Assert.That((Sim.Requests.Count(), _second.Requests.Count()), Is.EqualTo((0, 0)));
    }

    [Test]
    public async Task ATokenToLinkGoesOnlyToTheServerThatIsNamed()
    {
        var other = _second.Mastodon.CreateUser();

        var unnamed = await Assert.ThrowsAsync<RpcException>(() => LinkAsync(_shared, other, instance: ""));
        foreach (var name in new[] { " Second.weir.example ", $"{_second.Url}@name", $"@name@{_second.Url.Authority}" })
        {
            Assert.That((await LinkAsync(_shared, other, name)).Handle, Does.StartWith(other.Name));
        }

        Assert.That(unnamed!.Status.Detail, Does.StartWith("instance").And.Contain(_second.Url.Authority));
        Assert.That(Sim.Requests.Count(), Is.Zero);
    }

    [TestCase("Mastodon:Servers:b:PublicUrl=", "Mastodon:Servers:b:PublicUrl: It is missing")]
    [TestCase("Mastodon:Servers:b:Upstream=b.example", "Mastodon:Servers:b:Upstream: It must be a URL")]
    [TestCase("Mastodon:PublicUrl=http://SECOND.weir.example:1", "Mastodon:Servers:b:PublicUrl: Another server")]
    public async Task AWrongServerIsNamedAtTheStart(string setting, string message)
    {
        var error = await Assert.CatchAsync<Exception>(() => StartReplicaAsync([.. ListedSecond(), setting]));

        Assert.That(error!.ToString(), Does.Contain(message));
    }

    private static async Task<MastodonAccount> LinkAsync(ServiceHost proxy, MastodonUser user, string instance) =>
        await new MastodonService.MastodonServiceClient(proxy.Grpc())
            .LinkMastodonAccountAsync(new() { Viewer = Fresh.Did(), AccessToken = user.Token, Instance = instance });

    private string[] ListedSecond() =>
        [$"Mastodon:Servers:b:Upstream={_second.Url}", "Mastodon:Servers:b:PublicUrl=https://second.weir.example"];
}
