using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Time.Testing;
using Weir.Contracts;
using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.RetentionJanitor.Queues;
using Weir.Shared.Hosting;
using Weir.V1;

namespace Weir.RetentionJanitor.Tests;

/// <summary>Two replicas on one fake clock. The probe stands in for the owners.</summary>
internal sealed class JanitorTests
{
    private static readonly string[] Owners =
        [ServiceNames.ActivityFanout, ServiceNames.FirehoseIngest, ServiceNames.NetworkCrawler, ServiceNames.QueryApi];

    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2030, 1, 1, 0, 0, 0, TimeSpan.Zero));
    private TestEnvironment _environment = null!;
    private BusProbe _bus = null!;
    private ServiceHost[] _replicas = null!;

    private JanitorService.JanitorServiceClient Janitor => new(_replicas[0].Grpc());

    [OneTimeSetUp]
    public async Task StartTwoAtOnceOnAnEmptySchema()
    {
        _environment = await TestEnvironment.CreateAsync();
        _bus = await BusProbe.StartAsync(_environment);
        _replicas = await Task.WhenAll(Enumerable.Range(0, 2).Select(_ => ServiceHost.StartAsync<JanitorDb>(
            _environment,
            ServiceNames.RetentionJanitor,
            new() { ["Retention:SkipOwners:0"] = ServiceNames.DedupProxy },
            services => services.AddSingleton<TimeProvider>(_clock))));
    }

    [OneTimeTearDown]
    public async Task Stop()
    {
        await Task.WhenAll(_replicas.Select(replica => replica.DisposeAsync().AsTask()));
        await _bus.DisposeAsync();
        await _environment.DisposeAsync();
    }

    [Test]
    public async Task OneRunStartsEachHourAndOneADayCoversSeenPosts()
    {
        var start = _clock.GetUtcNow();
        var first = await AnswerRunAtAsync(start);
        _clock.Advance(TimeSpan.FromHours(1));
        var second = await AnswerRunAtAsync(start.AddHours(1));

        Assert.That(
            (first.Cutoff, first.PopularCutoff, first.PopularSharers, first.PopularGrace, first.SeenPostCutoff, first.MinWeight),
            Is.EqualTo((start.AddHours(-72), start.AddDays(-30), 5, TimeSpan.FromHours(24), start.AddDays(-30), 0.001)));
        Assert.That(second.SeenPostCutoff, Is.Null);
        Assert.That(_bus.Recorded<PurgeRequested>().Select(request => request.Owner), Is.EquivalentTo(Owners.Concat(Owners)));
        await Eventually.True(async () => (await Task.WhenAll(_replicas.Select(replica => replica.Ops.GetStringAsync("/metrics"))))
            .Any(metrics => metrics.Contains("weir_purge_last_completed_seconds")));
    }

    [Test]
    [DependsOnTest(nameof(OneRunStartsEachHourAndOneADayCoversSeenPosts))]
    public async Task AnOwnerThatIsSilentOrUnfinishedIsAskedAgainAndEachAnswerCountsOnce()
    {
        var id = Guid.Parse((await Janitor.StartPurgeAsync(new())).Id);
        await _bus.PublishAsync(Owners[1..].Select(owner => Answer(id, owner, 1)));
        await Eventually.Until(() => RunAsync(id), run => run.Reports.Count(report => report.Finished) == 3);

        _clock.Advance(TimeSpan.FromMinutes(2));
        await _bus.WaitForAsync<PurgeRequested>(request => (request.RunId, request.Owner, request.Attempt) == (id, Owners[0], 2));
        await _bus.PublishAsync(Answer(id, Owners[0], 2) with { Finished = false }, Answer(id, Owners[0], 2) with { Finished = false });
        await _bus.WaitForAsync<PurgeRequested>(request => (request.RunId, request.Attempt) == (id, 3));
        await _bus.PublishAsync(Answer(id, Owners[0], 3));

        var finished = await Eventually.Until(() => RunAsync(id), run => run.FinishedAt is not null);
        Assert.That(
            finished.Reports.Select(r => (r.Attempts, r.Removed["rows"], r.SchemaMegabytes)),
            Is.EqualTo(new[] { (3, 14, 2.0), (1, 7, 2.0), (1, 7, 2.0), (1, 7, 2.0) }));
    }

    [Test]
    [DependsOnTest(nameof(AnOwnerThatIsSilentOrUnfinishedIsAskedAgainAndEachAnswerCountsOnce))]
    public async Task RequestsDoNotPileUpForAnOwnerThatIsNotDeployed()
    {
        var id = Guid.Parse((await Janitor.StartPurgeAsync(new() { DryRun = true })).Id);
        await _bus.WaitForAsync<PurgeRequested>(request => request.RunId == id);

        _replicas[0].Get<WorkSignal<UsageMonitor>>().Set();

        var queue = Routes.Queue(ServiceNames.DedupProxy, typeof(PurgeRequested));
        await Eventually.That(
            () => _replicas[0].Get<Broker>().UseChannelAsync(channel => Broker.DepthAsync(channel, queue, default), default), Is.Zero);
    }

    private static PurgeCompleted Answer(Guid run, string owner, int attempt) =>
        new(run, owner, attempt, new Dictionary<string, long> { ["rows"] = 7 }, 2_000_000, Finished: true);

    private Task<PurgeRun> RunAsync(Guid id) => Janitor.GetPurgeRunAsync(new() { Id = id.ToString() }).ResponseAsync;

    private async Task<PurgeRequested> AnswerRunAtAsync(DateTimeOffset time)
    {
        var request = await _bus.WaitForAsync<PurgeRequested>(r => r.AsOf == time);
        await _bus.PublishAsync(Owners.Select(owner => Answer(request.RunId, owner, 1)));
        await Eventually.Until(() => RunAsync(request.RunId), run => run.FinishedAt is not null);
        return request;
    }
}
