extern alias Crawler;
extern alias Fanout;

using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Contracts;

namespace Weir.QueryApi.Tests.Apps;

/// <summary>
/// The three services that an app uses, on stores of their own. What is popular or new depends on all the data, so a test
/// that looks at it begins with <see cref="ForgetItemsAsync"/>.
/// </summary>
[SetUpFixture]
internal sealed class AppRig
{
    private static ServiceHost[] _services = [];

    public static TestEnvironment Stores { get; private set; } = null!;

    public static BusProbe Bus { get; private set; } = null!;

    public static ServiceHost Backend => _services[0];

    public static ServiceHost Api => _services[^1];

    public static CallInvoker Admin => Api.Grpc(TestEnvironment.AdminKey);

    public static SignalService.SignalServiceClient Signals => new(Admin);

    public static FeedService.FeedServiceClient Feeds => new(Admin);

    public static RelationshipService.RelationshipServiceClient Edges => new(Admin);

    [OneTimeSetUp]
    public async Task Start()
    {
        Stores = await TestEnvironment.CreateAsync();
        Bus = await BusProbe.StartAsync(Stores);
        var crawler = await ServiceHost.StartAsync<Crawler::Program>(Stores, ServiceNames.NetworkCrawler, Rig.Settings());
        var fanout = await ServiceHost.StartAsync<Fanout::Program>(Stores, ServiceNames.ActivityFanout);
        var settings = Rig.Settings();
        settings["Services:NetworkCrawler"] = crawler.GrpcAddress.AbsoluteUri;
        settings["Services:ActivityFanout"] = fanout.GrpcAddress.AbsoluteUri;
        _services = [crawler, fanout, await ServiceHost.StartAsync<QueryDb>(Stores, ServiceNames.QueryApi, settings)];
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await Task.WhenAll(_services.Select(service => service.DisposeAsync().AsTask()));
        await Bus.DisposeAsync();
        await Stores.DisposeAsync();
    }

    /// <summary>Marks the earlier tests' items as deleted, which also holds against their events that are still on the way.</summary>
    public static Task ForgetItemsAsync() =>
        Stores.QueryAsync<int>("UPDATE network_crawler.items SET is_deleted = true; DELETE FROM network_crawler.item_totals");

    public static string User() => $"user:{Fresh.Name()}";

    public static string[] Users(int count) => [.. Enumerable.Range(0, count).Select(_ => User())];

    public static Task SignalAsync(SignalKind kind, IEnumerable<string> viewers, IEnumerable<string> items, double daysAgo = 0) =>
        Signals.BatchRecordSignalsAsync(new()
        {
            Requests =
            {
                viewers.SelectMany(_ => items, (viewer, item) => new RecordSignalRequest
                {
                    Kind = kind, Viewer = viewer, Item = item, OccurredAt = DateTimeOffset.UtcNow.AddDays(-daysAgo).ToTimestamp(),
                }),
            },
        }).ResponseAsync;

    public static Task LikeAsync(IEnumerable<string> viewers, params string[] items) => SignalAsync(SignalKind.Like, viewers, items);

    public static Task RelateAsync(RelationshipKind kind, string from, params string[] targets) => Edges.BatchWriteRelationshipsAsync(
        new() { Requests = { targets.Select(to => new WriteRelationshipRequest { Kind = kind, From = from, To = to }) } }).ResponseAsync;

    public static async Task<Dictionary<string, double>> EdgesAsync(RelationshipKind kind, string from) =>
        (await Edges.ListRelationshipsAsync(new() { Kind = kind, From = from }))
        .Relationships.ToDictionary(edge => edge.To, edge => Math.Round(edge.Weight, 3));

    public static async Task<List<Recommendation>> PageAsync(string viewer, string profile = "", string anchor = "") =>
    [
        .. (await new RecommendationService.RecommendationServiceClient(Admin)
            .ListRecommendationsAsync(new() { Viewer = viewer, Profile = profile, Anchor = anchor })).Items,
    ];

    public static async Task<List<string>> ItemsAsync(string viewer, string profile = "", string anchor = "") =>
        (await PageAsync(viewer, profile, anchor)).ConvertAll(item => item.Item);

    public static async Task PurgeAsync(DateTimeOffset asOf)
    {
        var request = new PurgeRequested
        {
            RunId = Guid.NewGuid(),
            Owner = ServiceNames.NetworkCrawler,
            AsOf = asOf,
            Cutoff = asOf.AddHours(-72),
            MinWeight = 0.001,
        };
        await Bus.PublishAsync(request);
        await Bus.WaitForAsync<PurgeCompleted>(report => report.RunId == request.RunId);
    }
}
