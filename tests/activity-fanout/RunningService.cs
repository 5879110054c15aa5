using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;
using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.ActivityFanout.Tests;

/// <summary>One activity-fanout for the whole project, with limits so low that a handful of accounts crosses them all.</summary>
[SetUpFixture]
internal sealed class RunningService
{
    public const int Threshold = 5;
    public const int ChunkSize = 2;
    public const int MaxEntries = 4;
    public const int MemberActivitiesPerDay = 5;
    public const int MemberActivityBytes = 10_000;
    public const int MemberCollections = 2;

    public static TestEnvironment Environment { get; private set; } = null!;

    public static ServiceHost Host { get; private set; } = null!;

    public static BusProbe Probe { get; private set; } = null!;

    public static FanoutService.FanoutServiceClient Client { get; private set; } = null!;

    /// <summary>Hands the events to their handlers as the bus does, one batch a type, and returns when they are applied.</summary>
    public static async Task ApplyAsync(params IEnumerable<BusEvent> events)
    {
        foreach (var batch in events.GroupBy(busEvent => busEvent.GetType()))
        {
            await Outage.WaitOutAsync(() => HandleAsync((dynamic)batch.First(), batch), NullLogger.Instance, CancellationToken.None);
        }
    }

    public static FeedQuery Following(string viewer) => new() { Kind = FeedKind.Following, Subject = viewer };

    public static FeedQuery By(string actor) => new() { Kind = FeedKind.Actor, Subject = actor };

    public static FeedQuery In(string collection) => new() { Kind = FeedKind.Collection, Subject = collection };

    /// <summary>A whole feed, page by page.</summary>
    public static async Task<List<Activity>> ReadAsync(FeedQuery query, int pageSize = 3, params string[] blocked)
    {
        var request = new ReadFeedRequest { Query = query, PageSize = pageSize, Excluded = { blocked.Select(NameId.Of) } };
        var activities = new List<Activity>();
        while (true)
        {
            var page = await Client.ReadFeedAsync(request);
            activities.AddRange(page.Activities);
            Assert.That(page.HasMore, Is.EqualTo(page.NextPageToken.Length > 0));
            Assert.That(page.Activities, page.HasMore ? Has.Count.EqualTo(pageSize) : request.PageToken == "" ? Is.Not.Null : Is.Not.Empty);
            if (!page.HasMore)
            {
                return activities;
            }

            request.PageToken = page.NextPageToken;
        }
    }

    public static async Task<List<string>> ItemsAsync(FeedQuery query, params string[] blocked) =>
        (await ReadAsync(query, blocked: blocked)).ConvertAll(activity => activity.Item);

    /// <summary>How many entries these viewers have, in all.</summary>
    public static async Task<long> EntriesAsync(params string[] viewers) => (await Environment.QueryAsync<long>(
        "SELECT count(*) FROM activity_fanout.entries WHERE viewer_id = ANY($1)", viewers.Select(NameId.Of).ToArray()))[0];

    public static Task FanoutsFinishedAsync() =>
        Eventually.That(() => Environment.QueryAsync<int>("SELECT 1 FROM activity_fanout.fanout_jobs"), Is.Empty);

    [OneTimeSetUp]
    public static async Task Start()
    {
        Environment = await TestEnvironment.CreateAsync();
        Host = await ServiceHost.StartAsync<FanoutDb>(Environment, ServiceNames.ActivityFanout, new()
        {
            ["Feeds:FanoutThreshold"] = $"{Threshold}",
            ["Feeds:ChunkSize"] = $"{ChunkSize}",
            ["Feeds:MaxEntries"] = $"{MaxEntries}",
            ["Feeds:MemberActivitiesPerDay"] = $"{MemberActivitiesPerDay}",
            ["Feeds:MemberActivityBytes"] = $"{MemberActivityBytes}",
            ["Feeds:MemberCollections"] = $"{MemberCollections}",
            ["Feeds:TrimInterval"] = "00:00:00.05",
        });
        Probe = await BusProbe.StartAsync(Environment);
        Client = new FanoutService.FanoutServiceClient(Host.Grpc());
    }

    [OneTimeTearDown]
    public static async Task Stop()
    {
        await Probe.DisposeAsync();
        await Host.DisposeAsync();
        await Environment.DisposeAsync();
    }

    private static async Task HandleAsync<T>(T first, IEnumerable<BusEvent> batch)
        where T : BusEvent
    {
        await using var scope = Host.Services.CreateAsyncScope();
        var handler = scope.ServiceProvider.GetRequiredService<IHandler<T>>();
        await handler.HandleAsync([first, .. batch.Skip(1).Cast<T>()], CancellationToken.None);
    }
}
