using System.Collections.Concurrent;
using Weir.FirehoseIngest.Replay;
using Weir.Shared.Coordination;
using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;

namespace Weir.FirehoseIngest.Tests;

internal sealed class ReplayTests : IngestFixture
{
    /// <summary>Only a replay's URL has this, because it asks for no collection after reposts.</summary>
    private const string ReplayUrl = "app.bsky.feed.repost&cursor";

    private static readonly DateTimeOffset Noon = new(2026, 1, 1, 12, 30, 0, TimeSpan.Zero);

    private Account[] _far = [];
    private Account _stranger = null!;
    private DateTimeOffset _written;

    [SetUp]
    public async Task BeginThePast()
    {
        Sim = await Simulation.StartAsync();
        _far = Sim.Bluesky.CreateAccounts(30);
        _stranger = Sim.Bluesky.CreateAccount();
        _written = DateTimeOffset.UtcNow.AddHours(-7);
    }

    [TearDown]
    public async Task Stop()
    {
        await StopAsync();
        await Servers.QueryAsync<int>("TRUNCATE firehose_ingest.checkpoints, firehose_ingest.look_ups");
    }

    [Test]
    public async Task ASecondDegreeIsReadNewestFirstAndOnlyPostsThatMayHaveALinkAreLookedUp()
    {
        var ancient = Sim.Bluesky.OffStream(() => HoursAgo(6.9, () => _stranger.Share("https://example.com/ancient")));
        HoursAgo(6.5, () => _far[0].Share("https://example.com/too-old"));
        var plain = HoursAgo(5, () => _stranger.Post("No link"));
        var linked = HoursAgo(5, () => _stranger.Share("https://example.com/theirs"));
        var old = HoursAgo(4, () => _far[0].Share("https://example.com/old"));
        var reposts = HoursAgo(2.5, () => new[] { plain, linked, ancient }.Select(post => _far[0].Repost(post)).ToList());
        var deleted = HoursAgo(2.5, () => _far[1].Share("https://example.com/deleted"));
        var recent = HoursAgo(1, () =>
        {
            deleted.Delete();
            return _far[0].Share("https://example.com/recent");
        });

        await ReplayAsync();

        await Task.WhenAll(PublishedAsync(linked), PublishedAsync(ancient), PublishedAsync(old));
        await Bus.WaitForAsync<PostDeleted>(deletion => deletion.Uri == deleted.Uri);
        Assert.That(
            PostsBy(_far[0]).Where(post => post.Revision != "").Select(post => post.Uri).Distinct(),
            Is.EqualTo([recent.Uri, .. reposts.Select(repost => repost.Uri), old.Uri]));
        Assert.That(Sim.Requests.Count("getPosts", plain.Uri), Is.Zero);
        Assert.That(_far.Sum(account => Sim.Requests.Count("getAuthorFeed", account.Did)), Is.LessThan(_far.Length / 2));
    }

    [Test]
    public async Task AReplayThatIsCutAgainAndAgainLosesNothing()
    {
        var posts = Enumerable.Range(0, 100)
            .Select(index => HoursAgo(5 - (index / 25.0), () => _far[index % 30].Share($"https://example.com/{index}")))
            .ToList();
        Sim.Faults.Inject(Fault.Unavailable, times: 2, ReplayUrl);
        Sim.Jetstream.ReorderRate = 0.05;
        var cutsLeft = new ConcurrentDictionary<string, bool>(
            posts.Chunk(10).Select(ten => KeyValuePair.Create(ten[0].Uri, true)));
        Sim.Jetstream.CutsAt = change => change.Uri is { } uri && cutsLeft.TryRemove(uri, out _);

        await ReplayAsync();

        await Task.WhenAll(posts.Select(PublishedAsync));
        Assert.That(cutsLeft, Is.Empty);
        Assert.That(await MetricAsync("weir_ingest_replayed_hours_total", "failed"), Is.Zero);
    }

    [Test]
    public async Task WithoutAUsableReplayTheAppViewIsAskedForSmallPages([Values("refuses", "throttles", "forgot")] string host)
    {
        var post = HoursAgo(3, () => _far[^1].Share("https://example.com/"));
        HoursAgo(0.5, () => 0);
        switch (host)
        {
            case "refuses":
                Sim.Faults.Inject(Fault.TooManyRequests(), ReplayUrl);
                break;
            case "throttles":
                Sim.Jetstream.MaxEventsPerSecond = 0.5;
                break;
            default:
                Sim.Jetstream.ForgetHistory();
                break;
        }

        await ReplayAsync("Backfill:ReplayCheckSeconds=0.3");

        Assert.That((await PublishedAsync(post)).Revision, Is.Empty);
        Assert.That(Sim.Requests.Matching("getAuthorFeed", _far[^1].Did).Single().Target, Does.EndWith("limit=10"));
    }

    [Test]
    public void JobsShareAnHourAndANewcomerDelaysAnOlderJobByTwoHoursOnly()
    {
        var hour = ReplayPlan.HourOf(Noon);
        List<WaitingReplay> jobs =
        [
            new(1, Noon.AddHours(-5), Noon, [hour - 3, hour - 4, hour - 5]),
            new(2, Noon.AddHours(-5), Noon, ReplayPlan.HoursBetween(Noon.AddHours(-5), Noon)),
        ];

        List<string> passes = [];
        while (jobs.Count > 0)
        {
            var slice = ReplayPlan.Next(jobs);
            passes.Add($"{slice.From:HH:mm}-{slice.To:HH:mm} for {string.Join('+', slice.Jobs)}");
            jobs = [.. jobs.Select(job => job with { Hours = [.. job.Hours.Except([slice.Hour])] })];
            jobs.RemoveAll(job => job.Hours.Length == 0);
        }

        Assert.That(passes, Is.EqualTo(
        [
            "12:00-12:30 for 2", "11:00-12:00 for 2", "09:00-10:00 for 1+2", "08:00-09:00 for 1+2",
            "07:30-08:00 for 1+2", "10:00-11:00 for 2",
        ]));
    }

    /// <summary>Lets the stream run on, with a post each minute, and then makes the changes.</summary>
    private T HoursAgo<T>(double hours, Func<T> changes)
    {
        for (; _written < DateTimeOffset.UtcNow.AddHours(-hours); _written = _written.AddMinutes(1))
        {
            Sim.Bluesky.InThePast(_written, () => _stranger.Post("Tick"));
        }

        T result = default!;
        Sim.Bluesky.InThePast(_written.AddMinutes(-1), () => result = changes());
        return result;
    }

    /// <summary>Has the accounts join a network, and keeps the stream alive until they have been backfilled.</summary>
    private async Task ReplayAsync(params string[] settings)
    {
        HoursAgo(0, () => 0);
        await Filter.ApplyAsync(_far.Select(account => new FilterEntry(account.Did, FilterTier.Outer)));
        await ConnectAsync(["Backfill:Hours=6", "Backfill:ReplayMinAccounts=10", "Backfill:Concurrency=1", .. settings]);

        // The accounts that the tests look at come last, in case the AppView begins on the first.
        var joined = _far.Select((account, index) => new SecondDegreeAccount(account.Did, index is > 1 and < 29 ? 3 : 2));
        await Bus.DeliverAsync(Ingest, new NetworkChanged(Fresh.Did(), [.. joined]));
        await Eventually.True(async () =>
        {
            _stranger.Post("Tick");
            return await StatusAsync() is { BackfillQueueDepth: 0, LookUpQueueDepth: 0 };
        });
    }
}
