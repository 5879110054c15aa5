extern alias Crawler;

using Weir.Contracts;
using Weir.Simulator;

namespace Weir.QueryApi.Tests;

/// <summary>
/// query-api in front of a real crawler, shared by every test. The probe stands in for ingest, and fresh names keep tests apart.
/// </summary>
[SetUpFixture]
internal sealed class Rig
{
    private static int _revision;

    public static TestEnvironment Stores { get; private set; } = null!;

    public static Simulation World { get; private set; } = null!;

    public static BusProbe Bus { get; private set; } = null!;

    public static ServiceHost Backend { get; private set; } = null!;

    public static ServiceHost Api { get; private set; } = null!;

    public static Grpc.Core.CallInvoker Admin => Api.Grpc(TestEnvironment.AdminKey);

    public static LinkService.LinkServiceClient LinkApi => new(Admin);

    [OneTimeSetUp]
    public async Task Start()
    {
        (Stores, World) = (await TestEnvironment.CreateAsync(), await Simulation.StartAsync());
        Bus = await BusProbe.StartAsync(Stores);
        Backend = await ServiceHost.StartAsync<Crawler::Program>(Stores, ServiceNames.NetworkCrawler, Settings());
        Api = await StartReplicaAsync();
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await Task.WhenAll(Api.DisposeAsync().AsTask(), Backend.DisposeAsync().AsTask(), Bus.DisposeAsync().AsTask());
        await World.DisposeAsync();
        await Stores.DisposeAsync();
    }

    /// <summary>Dispose of it before delivering more events, since it takes some of them.</summary>
    public static Task<ServiceHost> StartReplicaAsync(Dictionary<string, string?>? settings = null)
    {
        var all = new Dictionary<string, string?>(Settings()) { ["Services:NetworkCrawler"] = Backend.GrpcAddress.AbsoluteUri };
        settings?.ToList().ForEach(setting => all[setting.Key] = setting.Value);
        return ServiceHost.StartAsync<QueryDb>(Stores, ServiceNames.QueryApi, all);
    }

    /// <summary>A site of the test's own, which is never fetched because the rig is offline.</summary>
    public static string FreshSite() => $"{Fresh.Name()}.example";

    public static string NextRevision() => $"{Interlocked.Increment(ref _revision):D13}";

    public static PostCreated Post(string author, params string[] urls) => new()
    {
        Uri = $"at://{author}/app.bsky.feed.post/{Fresh.Name()}",
        Author = author,
        Kind = PostKind.Post,
        Revision = NextRevision(),
        CreatedAt = DateTimeOffset.UtcNow,
        Origin = PostOrigin.Live,
        Text = "Worth reading",
        Languages = ["en"],
        Links = [.. urls.Select(url => new PostLink(url, "A title"))],
    };

    public static PostCreated Repost(string author, PostCreated subject) =>
        Post(author) with
        {
            Uri = $"at://{author}/app.bsky.feed.repost/{Fresh.Name()}",
            Kind = PostKind.Repost,
            Subject = subject.Uri,
            Text = "",
            Languages = [],
        };

    public static PostCreated Quote(string author, PostCreated subject) =>
        Post(author) with { Kind = PostKind.Quote, Subject = subject.Uri };

    public static PostDeleted Deletion(PostCreated post) => new(post.Uri, post.Author, NextRevision(), DateTimeOffset.UtcNow);

    public static Task DeliverAsync(params IReadOnlyList<BusEvent> events) => Bus.DeliverAsync(Api, events);

    public static async Task<List<Link>> TopAsync(string site, Action<ListTopLinksRequest>? adjust = null)
    {
        var request = new ListTopLinksRequest { Domain = site, PageSize = 100 };
        adjust?.Invoke(request);
        return [.. (await LinkApi.ListTopLinksAsync(request)).Links];
    }

    /// <summary>Each link's path with its number of sharers, in order, such as <c>/a 2</c>.</summary>
    public static async Task<string[]> CountsAsync(string site, Action<ListTopLinksRequest>? adjust = null) =>
        [.. (await TopAsync(site, adjust)).Select(link => $"{new Uri(link.Url).AbsolutePath} {link.Shares}")];

    public static Task RelateAsync(RelationshipKind kind, string from, params string[] targets) =>
        new RelationshipService.RelationshipServiceClient(Admin)
            .BatchWriteRelationshipsAsync(new()
            {
                Requests = { targets.Select(to => new WriteRelationshipRequest { Kind = kind, From = from, To = to }) },
            }).ResponseAsync;

    public static Task SignalAsync(SignalKind kind, string viewer, string item, string creator = "") =>
        new SignalService.SignalServiceClient(Admin)
            .RecordSignalAsync(new() { Kind = kind, Viewer = viewer, Item = item, Creator = creator }).ResponseAsync;

    public static async Task<Member> AddMemberAsync(Simulator.Bluesky.Account account, Grpc.Core.CallInvoker? admin = null)
    {
        admin ??= Admin;
        var member = await new MemberService.MemberServiceClient(admin).AddMemberAsync(new() { Actor = account.Handle });
        await Eventually.Until(
            () => new NetworkService.NetworkServiceClient(admin).GetNetworkAsync(new() { Viewer = member.Did }).ResponseAsync,
            n => n.State == NetworkState.Ready);
        return member;
    }

    public static string[] Dids(int count) => [.. Enumerable.Range(0, count).Select(_ => Fresh.Did())];

    public static Dictionary<string, string?> Settings() => new()
    {
        ["Bluesky:AppView"] = World.Url.AbsoluteUri,
        ["Bluesky:Plc"] = World.Url.AbsoluteUri,
        ["Bluesky:RequestsPerSecond"] = "5000",
        ["CustomFeed:Hostname"] = "weir.example",

        // The probe's posts are not on the simulated AppView, which would take them all for gone.
        ["Moderation:Enabled"] = "false",
        ["Previews:RequestsPerSecond"] = "1000",
        ["Previews:Timeout"] = "00:00:03",
    };
}
