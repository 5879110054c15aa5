extern alias api;
extern alias crawler;

using System.Net;
using System.Net.Http.Json;
using System.Text.Json.Nodes;
using Grpc.Core;
using Weir.Contracts;
using Weir.Simulator;
using Weir.V1;

namespace Weir.ActivityFanout.Tests;

/// <summary>FeedService as a caller meets it: two replicas of query-api in front of activity-fanout and network-crawler.</summary>
internal sealed class PublicFeedTests
{
    private TestEnvironment _environment = null!;
    private Simulation _bluesky = null!;
    private ServiceHost[] _backends = null!;
    private ServiceHost[] _replicas = null!;

    private FeedService.FeedServiceClient Feeds => FeedsAt(0);

    [OneTimeSetUp]
    public async Task Start()
    {
        _environment = await TestEnvironment.CreateAsync();
        _bluesky = await Simulation.StartAsync();
        _backends = await Task.WhenAll(
            ServiceHost.StartAsync<FanoutDb>(_environment, ServiceNames.ActivityFanout),
            ServiceHost.StartAsync<crawler::Program>(
                _environment,
                ServiceNames.NetworkCrawler,
                new() { ["Bluesky:AppView"] = $"{_bluesky.Url}", ["Bluesky:Plc"] = $"{_bluesky.Url}" }));
        var settings = new Dictionary<string, string?>
        {
            ["Services:ActivityFanout"] = $"{_backends[0].GrpcAddress}",
            ["Services:NetworkCrawler"] = $"{_backends[1].GrpcAddress}",
            ["Feeds:WatchPatience"] = "00:00:01",
        };
        _replicas = await Task.WhenAll(
            ServiceHost.StartAsync<api::Program>(_environment, ServiceNames.QueryApi, settings),
            ServiceHost.StartAsync<api::Program>(_environment, ServiceNames.QueryApi, settings));
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await Task.WhenAll(_replicas.Concat(_backends).Select(host => host.DisposeAsync().AsTask()));
        await _bluesky.DisposeAsync();
        await _environment.DisposeAsync();
    }

    [Test]
    public async Task AJsonWatcherThatHangsUpIsNoError()
    {
        var api = _replicas[0];
        using var request = new HttpRequestMessage(HttpMethod.Get, $"/v1/feed:watch?viewer={Fresh.Did()}");
        request.Headers.Authorization = new("Bearer", TestEnvironment.AdminKey);
        var logged = api.Log.Lines.Count;

        using (var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, MaxResponseDrainSize = 0 }))
        {
            http.BaseAddress = api.Http.BaseAddress;
            using var reply = await http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
            reply.EnsureSuccessStatusCode();
        }

        // A request is measured once it has ended and been logged.
        await Eventually.That(() => api.Ops.GetStringAsync("/metrics"), Does.Match("http_server_request_duration.*feed:watch"));
        Assert.That(api.Log.Lines.Skip(logged), Has.None.Contains("Error when executing"));
    }

    [Test]
    public async Task AnAppUsesFeedsAsJsonWithAccountsThatAreNoMembers()
    {
        var (actor, viewer) = (Fresh.Did(), Fresh.Did());
        var http = _replicas[0].Http;
        http.DefaultRequestHeaders.Authorization = new("Bearer", TestEnvironment.AdminKey);
        var call = new { actor, item = "song", url = "https://example.com/song", collections = new[] { "mix" } };

        var added = await (await http.PostAsJsonAsync("/v1/activities", call)).Content.ReadFromJsonAsync<JsonNode>();
        await http.PostAsJsonAsync("/v1/relationships", new { kind = "RELATIONSHIP_KIND_FOLLOWS", from = viewer, to = actor });

        var feed = await Eventually.Until(
            () => http.GetFromJsonAsync<JsonNode>($"/v1/feed?viewer={viewer}&includeTotal=true"), page => (int)page!["totalSize"]! == 1);
        Assert.That(JsonNode.DeepEquals(feed!["activities"]![0], added), $"{feed}");
        Assert.That((await http.GetAsync($"/v1/feed?viewer={viewer}&pageToken=x")).StatusCode, Is.EqualTo(HttpStatusCode.BadRequest));
        await Eventually.That(() => http.GetStringAsync("/v1/links"), Does.Contain("https://example.com/song"));

        await http.DeleteAsync($"/v1/activities/{added!["id"]}");
        Assert.That(await ItemsAsync(viewer), Is.Empty);
        await Eventually.That(() => http.GetStringAsync("/v1/links"), Does.Not.Contain("https://example.com/song"));
    }

    [Test]
    public async Task ABlockHoldsAtOnceInPagesAndStreamsOnEveryReplicaAndAMuteHidesNothing()
    {
        var (viewer, blocked, muted) = (Fresh.Did(), Fresh.Did(), Fresh.Did());
        await FollowAsync(viewer, blocked, muted);
        using var stream = await WatchAsync(FeedsAt(1), new() { Viewer = viewer });

        await RelateAsync(RelationshipKind.Muted, viewer, muted);
        await RelateAsync(RelationshipKind.Blocked, viewer, blocked);
        await Feeds.AddActivityAsync(new() { Actor = blocked, Item = "blocked" });
        await Feeds.AddActivityAsync(new() { Actor = muted, Item = "muted" });

        Assert.That((await NextAsync(stream)).Activity.Item, Is.EqualTo("muted"));
        Assert.That(await ItemsAsync(viewer), Is.EqualTo(new[] { "muted", muted }));
        Assert.That((await FeedsAt(1).ListFeedAsync(new() { Viewer = viewer, Actor = blocked })).Activities, Is.Empty);
        var global = await FeedsAt(1).ListFeedAsync(new() { Viewer = viewer, Kind = FeedKind.Global });
        Assert.That(global.ToString(), Does.Contain(muted).And.Not.Contain(blocked));
    }

    [Test]
    public async Task AStreamResumesOnAnotherReplicaWithNothingLostOrDoubled()
    {
        var actor = Fresh.Did();
        string token;
        using (var first = await WatchAsync(FeedsAt(0), new() { Actor = actor }))
        {
            await Feeds.AddActivityAsync(new() { Actor = actor, Item = "one" });
            await Feeds.AddActivityAsync(new() { Actor = actor, Item = "two" });
            token = (await NextAsync(first)).ResumeToken;
        }

        await Feeds.AddActivityAsync(new() { Actor = actor, Item = "three" });
        using var second = await WatchAsync(FeedsAt(1), new() { Actor = actor, ResumeToken = token });

        Assert.That((await NextAsync(second)).Activity.Item, Is.EqualTo("two"));
        Assert.That((await NextAsync(second)).Activity.Item, Is.EqualTo("three"));
        await AssertFailsAsync(StatusCode.InvalidArgument, () => WatchAsync(Feeds, new() { Actor = Fresh.Did(), ResumeToken = token }));
    }

    [Test]
    public async Task AClientThatDoesNotReadIsCutOff()
    {
        var actor = Fresh.Did();
        using var stream = await WatchAsync(FeedsAt(1), new() { Actor = actor });
        Assert.That(await OpenStreamsAsync(), Is.GreaterThan(0));

        // A megabyte, which is more than the buffers between the two ends hold.
        var filler = new string('x', 8000);
        for (var number = 0; number < 64; number++)
        {
            await Feeds.AddActivityAsync(new() { Actor = actor, Item = $"{number} {filler}", Text = filler });
        }

        await Eventually.That(OpenStreamsAsync, Is.Zero);
        await Assert.ThatAsync(() => stream.ResponseStream.ReadAllAsync().CountAsync().AsTask(), Throws.TypeOf<RpcException>());

        async Task<int> OpenStreamsAsync() => (await _replicas[1].Ops.GetStringAsync("/metrics")).Split('\n')
            .Where(line => line.StartsWith("weir_feeds_streams{", StringComparison.Ordinal))
            .Sum(line => int.Parse(line[(line.IndexOf('}') + 2)..].Split(' ')[0], null));
    }

    [Test]
    public async Task AMembersTokenActsForThatMemberAloneAndItsStreamEndsWithIt()
    {
        var account = _bluesky.Bluesky.CreateAccount();
        var members = new MemberService.MemberServiceClient(_replicas[0].Grpc(TestEnvironment.AdminKey));
        var member = FeedsAt(0, (await members.AddMemberAsync(new() { Actor = account.Handle })).Token);
        var others = await Feeds.AddActivityAsync(new() { Actor = Fresh.Did(), Item = "theirs" });

        var own = await member.AddActivityAsync(new() { Item = "mine" });

        Assert.That((own.Actor, own.ActorProfile.Handle), Is.EqualTo((account.Did, account.Handle)));
        await AssertFailsAsync(StatusCode.PermissionDenied, () => member.AddActivityAsync(new() { Actor = others.Actor }).ResponseAsync);
        await AssertFailsAsync(StatusCode.PermissionDenied, () => member.RemoveActivityAsync(new() { Id = others.Id }).ResponseAsync);
        await AssertFailsAsync(StatusCode.PermissionDenied, () => member.ListFeedAsync(new() { Viewer = others.Actor }).ResponseAsync);
        await AssertFailsAsync(StatusCode.PermissionDenied, () => WatchAsync(member, new() { Viewer = others.Actor }));

        using var stream = await WatchAsync(member, new() { Actor = others.Actor });
        await members.RemoveMemberAsync(new() { Actor = account.Did });
        await Feeds.AddActivityAsync(new() { Actor = others.Actor, Item = "later" });
        await AssertFailsAsync(StatusCode.Unauthenticated, () => NextAsync(stream));
    }

    [Test]
    public Task AFieldThatTheFeedCannotUseIsRefused() => AssertFailsAsync(
        StatusCode.InvalidArgument, () => Feeds.ListFeedAsync(new() { Actor = Fresh.Did(), Collection = "mix" }).ResponseAsync);

    private static Task AssertFailsAsync(StatusCode code, Func<Task> call) =>
        Assert.ThatAsync(() => call(), Throws.TypeOf<RpcException>().With.Property("StatusCode").EqualTo(code));

    /// <summary>Returns once the stream has said that it is open.</summary>
    private static async Task<AsyncServerStreamingCall<WatchFeedResponse>> WatchAsync(
        FeedService.FeedServiceClient feeds, WatchFeedRequest request)
    {
        var stream = feeds.WatchFeed(request, deadline: DateTime.UtcNow + (2 * Eventually.DefaultLimit));
        Assert.That((await NextAsync(stream)).Activity, Is.Null);
        return stream;
    }

    private static async Task<WatchFeedResponse> NextAsync(AsyncServerStreamingCall<WatchFeedResponse> stream) =>
        await stream.ResponseStream.MoveNext() ? stream.ResponseStream.Current : throw new AssertionException("The stream ended.");

    private FeedService.FeedServiceClient FeedsAt(int replica, string key = TestEnvironment.AdminKey) => new(_replicas[replica].Grpc(key));

    private async Task<List<string>> ItemsAsync(string viewer) =>
        [.. (await FeedsAt(1).ListFeedAsync(new() { Viewer = viewer })).Activities.Select(activity => activity.Item)];

    private async Task RelateAsync(RelationshipKind kind, string from, string to) =>
        await new RelationshipService.RelationshipServiceClient(_replicas[0].Grpc(TestEnvironment.AdminKey))
            .WriteRelationshipAsync(new() { Kind = kind, From = from, To = to });

    /// <summary>Each account first adds its own DID as an item, which shows when the follow has arrived.</summary>
    private async Task FollowAsync(string viewer, params string[] accounts)
    {
        foreach (var account in accounts)
        {
            await Feeds.AddActivityAsync(new() { Actor = account, Item = account });
            await RelateAsync(RelationshipKind.Follows, viewer, account);
        }

        await Eventually.That(() => ItemsAsync(viewer), Is.EquivalentTo(accounts));
    }
}
