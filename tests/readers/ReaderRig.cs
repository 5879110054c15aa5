extern alias Crawler;
extern alias Fanout;
extern alias Ingest;

using Grpc.Core;
using Weir.Contracts;
using Weir.Shared.Hosting;
using Weir.Simulator;
using Weir.Simulator.Bluesky;

namespace Weir.Readers.Tests;

/// <summary>Everything that a reader touches: four services, a simulated Bluesky of their own, and an SMTP server.</summary>
[SetUpFixture]
internal sealed class ReaderRig
{
    private static ServiceHost[] _backends = [];

    public static TestEnvironment Stores { get; private set; } = null!;

    public static Simulation World { get; private set; } = null!;

    public static Mailbox Mail { get; private set; } = null!;

    public static ServiceHost Api { get; private set; } = null!;

    public static CallInvoker Admin => Api.Grpc(TestEnvironment.AdminKey);

    [OneTimeSetUp]
    public async Task Start()
    {
        (Stores, World, Mail) = (await TestEnvironment.CreateAsync(), await Simulation.StartAsync(), new Mailbox());
        await Mail.OpenAsync();
        var crawler = await ServiceHost.StartAsync<Crawler::Program>(Stores, ServiceNames.NetworkCrawler, Settings());
        var settings = Settings();
        settings["Services:NetworkCrawler"] = crawler.GrpcAddress.AbsoluteUri;
        settings["Jetstream:Hosts:0"] = World.Jetstream.V1.AbsoluteUri;
        _backends =
        [
            crawler,
            await ServiceHost.StartAsync<Fanout::Program>(Stores, ServiceNames.ActivityFanout, settings),
            await ServiceHost.StartAsync<Ingest::Program>(Stores, ServiceNames.FirehoseIngest, settings),
        ];
        Api = await StartReplicaAsync();
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await Task.WhenAll(_backends.Append(Api).Select(service => service.DisposeAsync().AsTask()));
        await Mail.CloseAsync();
        await World.DisposeAsync();
        await Stores.DisposeAsync();
    }

    /// <param name="changes">Settings such as <c>Join:Policy=Anyone</c>.</param>
    public static Task<ServiceHost> StartReplicaAsync(params string[] changes)
    {
        var settings = Settings();
        settings["Services:NetworkCrawler"] = _backends[0].GrpcAddress.AbsoluteUri;
        settings["Services:ActivityFanout"] = _backends[1].GrpcAddress.AbsoluteUri;
        settings["Services:FirehoseIngest"] = _backends[2].GrpcAddress.AbsoluteUri;
        foreach (var change in changes.Select(change => change.Split('=', 2)))
        {
            settings[change[0]] = change[1];
        }

        return ServiceHost.StartAsync<QueryApi.QueryDb>(Stores, ServiceNames.QueryApi, settings);
    }

    public static async Task<Member> AddMemberAsync(Account account)
    {
        var member = await new MemberService.MemberServiceClient(Admin).AddMemberAsync(new() { Actor = account.Handle });
        await Eventually.Until(
            () => new NetworkService.NetworkServiceClient(Admin).GetNetworkAsync(new() { Viewer = member.Did }).ResponseAsync,
            network => network.State == NetworkState.Ready);
        return member;
    }

    /// <summary>Posts a card for a page of that title, which has a picture.</summary>
    public static RepoRecord Share(Account author, string title, string words = "", double hoursAgo = 0) =>
        author.Post(new PostDraft(words)
        {
            Card = new Simulator.Bluesky.LinkCard(World.Web.Article($"/{Fresh.Name()}", title, site: Fresh.Name()), title),
            At = DateTimeOffset.UtcNow.AddHours(-hoursAgo),
        });

    public static async Task<string[]> TitlesAsync(Member member, string source = "")
    {
        var request = new ListTopLinksRequest { Viewer = member.Did, Source = source, PageSize = 100 };
        var page = await new LinkService.LinkServiceClient(Api.Grpc(member.Token)).ListTopLinksAsync(request);
        return [.. page.Links.Select(link => link.Title)];
    }

    /// <summary>Waits for a condition, and wakes the workers that would otherwise sleep until their next turn.</summary>
    public static Task HurryAsync(Func<Task<bool>> condition) => Eventually.True(() =>
    {
        Api.Get<WorkSignal<QueryApi.Surfaces.Atom.AlertWorker>>().Set();
        Api.Get<WorkSignal<QueryApi.Surfaces.Notifications.DeliveryPlanner>>().Set();
        Api.Get<WorkSignal<QueryApi.Imports.Mutes.MuteImporter>>().Set();
        return condition();
    });

    /// <summary>Has the member's mutes read again, as they are every 15 minutes.</summary>
    public static async Task ImportAgainAsync(string member)
    {
        const string Pending = "SELECT member FROM query_api.bluesky_sessions WHERE member = $1 AND import_due_at < now() + '12 min'";
        await HurryAsync(async () => (await Stores.QueryAsync<string>(Pending, member)).Count == 0);
        await Stores.QueryAsync<string>("UPDATE query_api.bluesky_sessions SET import_due_at = now() WHERE member = $1", member);
        await HurryAsync(async () => (await Stores.QueryAsync<string>(Pending, member)).Count == 0);
    }

    /// <summary>Makes it as if the member had asked for the digest yesterday, and returns the latest one.</summary>
    public static async Task<MimeKit.MimeMessage> ReceiveDigestAsync(string member, string address)
    {
        await Stores.QueryAsync<string>(
            "UPDATE query_api.destinations SET digests_from = now() - '1 day'::interval WHERE member = $1", member);
        await HurryAsync(() => Task.FromResult(Mail.To(address).Count > 1));
        return Mail.To(address)[1];
    }

    private static Dictionary<string, string?> Settings() => new()
    {
        ["Bluesky:AppView"] = World.Url.AbsoluteUri,
        ["Bluesky:Plc"] = World.Url.AbsoluteUri,
        ["Bluesky:ImageCdn"] = World.Url.AbsoluteUri,
        ["Bluesky:RequestsPerSecond"] = "5000",
        ["Previews:RequestsPerSecond"] = "1000",
        ["RateLimit:Burst"] = "100000",
        ["RateLimit:AnonymousBurst"] = "100000",
        ["Sources:FeedInterval"] = "00:00:01",
        ["Sources:MaxForMember"] = "3",
        ["Mail:Host"] = "127.0.0.1",
        ["Mail:Port"] = $"{Mail.Port}",
        ["Mail:AllowPlainText"] = "true",
        ["Mail:From"] = "Weir <weir@weir.example>",
    };
}
