extern alias Crawler;
extern alias Fanout;

using Grpc.Core;
using Weir.Contracts;

namespace Weir.QueryApi.Tests.Visibility;

/// <summary>
/// query-api in front of a real crawler and a real activity-fanout, on stores of their own. The probe stands in for ingest.
/// </summary>
[SetUpFixture]
internal sealed class FullRig
{
    private static TestEnvironment _stores = null!;
    private static BusProbe _bus = null!;
    private static ServiceHost[] _services = [];

    public static ServiceHost Api => _services[^1];

    public static CallInvoker Admin => Api.Grpc(TestEnvironment.AdminKey);

    [OneTimeSetUp]
    public async Task Start()
    {
        _stores = await TestEnvironment.CreateAsync();
        _bus = await BusProbe.StartAsync(_stores);
        var crawlerSettings = Rig.Settings();
        crawlerSettings["Similarity:MinEngagers"] = "5";
        var crawler = await ServiceHost.StartAsync<Crawler::Program>(_stores, ServiceNames.NetworkCrawler, crawlerSettings);
        var fanout = await ServiceHost.StartAsync<Fanout::Program>(_stores, ServiceNames.ActivityFanout);
        var settings = Rig.Settings();
        settings["Services:NetworkCrawler"] = crawler.GrpcAddress.AbsoluteUri;
        settings["Services:ActivityFanout"] = fanout.GrpcAddress.AbsoluteUri;
        _services = [crawler, fanout, await ServiceHost.StartAsync<QueryDb>(_stores, ServiceNames.QueryApi, settings)];
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await Task.WhenAll(_services.Select(service => service.DisposeAsync().AsTask()));
        await _bus.DisposeAsync();
        await _stores.DisposeAsync();
    }

    public static Task PublishAsync(params IEnumerable<BusEvent> events) => _bus.PublishAsync(events);

    /// <summary>Publishes posts, and returns when all three services have applied them.</summary>
    public static async Task DeliverAsync(params PostCreated[] posts)
    {
        var goals = _services.ToDictionary(service => service, service => service.Handled(typeof(PostCreated)) + posts.Length);
        await _bus.PublishAsync(posts.Select(post => post with { ForFeeds = true }));
        await Eventually.True(() => goals.All(goal => goal.Key.Handled(typeof(PostCreated)) >= goal.Value));
    }

    public static Task<Member> AddMemberAsync(Simulator.Bluesky.Account? account = null) =>
        Rig.AddMemberAsync(account ?? Rig.World.Bluesky.CreateAccount(), Admin);

    /// <summary>Writes an edge with the member's own token.</summary>
    public static Task RelateAsync(Member member, RelationshipKind kind, string to) =>
        new RelationshipService.RelationshipServiceClient(Api.Grpc(member.Token))
            .WriteRelationshipAsync(new() { Kind = kind, To = to }).ResponseAsync;

    public static Task SignalAsync(Member member, SignalKind kind, string item, string creator = "") =>
        new SignalService.SignalServiceClient(Api.Grpc(member.Token))
            .RecordSignalAsync(new() { Kind = kind, Item = item, Creator = creator }).ResponseAsync;
}
