using Grpc.Core;
using Weir.Contracts;
using Weir.FirehoseIngest.Backfill;
using Weir.Internal.V1;
using Weir.Shared.Coordination;
using Weir.Simulator;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Faults;

namespace Weir.FirehoseIngest.Tests;

internal sealed class BackfillTests : IngestFixture
{
    private static DateTimeOffset Now => DateTimeOffset.UtcNow;

    [OneTimeSetUp]
    public async Task Connect()
    {
        Sim = await Simulation.StartAsync();
        await ConnectAsync("Backfill:Concurrency=1");
    }

    [Test]
    public async Task ReadsADayPastPinsAndRepostsOfOldPostsAndStopsThere()
    {
        var (account, other) = (await WatchedAsync(), Sim.Bluesky.CreateAccount());
        var expected = Sim.Bluesky.OffStream(() =>
        {
            var old = Enumerable.Range(0, 300).Select(index => account.Post("Old", at: Now.AddHours(-25 - index))).ToList();
            account.SetProfile("Pins", pinned: old[^1]);
            var ancient = other.Share("https://example.com/ancient", at: Now.AddYears(-1));
            return Enumerable.Range(1, 150)
                .Select(index => (IsRepost: index % 2 == 0, At: Now.AddMinutes(-index)))
                .Select(item => item.IsRepost ? account.Repost(ancient, item.At) : account.Post("New", at: item.At))
                .ToList();
        });

        await Bus.DeliverAsync(Ingest, Follow(account));
        await FinishedAsync();

        await Eventually.That(() => PostsBy(account).Select(post => post.Uri), Is.EquivalentTo(expected.Select(record => record.Uri)));
        Assert.That(PostsBy(account).Select(post => (post.Origin, post.ForFeeds)), Has.All.EqualTo((PostOrigin.Backfill, true)));
        Assert.That(PostsBy(other).Select(post => post.Origin), Is.Not.Empty.And.All.EqualTo(PostOrigin.LookUp));
        Assert.That(Sim.Requests.Count("getAuthorFeed", account.Did), Is.EqualTo(2));
    }

    [Test]
    public async Task JobsRunByPriorityOnceEachWhileLiveEventsFlow()
    {
        var accounts = Sim.Bluesky.CreateAccounts(6);
        var (blocker, weak, strong, first, followed, released) =
            (await WatchedAsync(), accounts[0], accounts[1], accounts[2], accounts[3], accounts[4]);
        await Filter.ApplyAsync(accounts.Select(account => new FilterEntry(account.Did, FilterTier.Inner)));
        var gate = new TaskCompletionSource();
        Sim.Faults.Inject(async context => { await gate.Task; await Fault.ServerError(context); }, times: 1, "getAuthorFeed", blocker.Did);
        await QueueAsync(blocker.Did);
        await Eventually.That(() => Sim.Requests.Count("getAuthorFeed", blocker.Did), Is.EqualTo(1));

        var joined = new NetworkChanged(
            accounts[5].Did, [new(weak.Did, 2), new(strong.Did, 9), new(followed.Did, 2), new(released.Did, 5)]);
        await Bus.DeliverAsync(
            Ingest, joined, joined, Follow(first) with { IsInitial = true, Follower = accounts[5].Did }, Follow(followed));
        await Bus.DeliverAsync(Ingest, new AccountReleased(released.Did, Now));
        await PublishedAsync(blocker.Post("Live"));
        gate.SetResult();
        await FinishedAsync();

        var order = Sim.Requests.Matching("getAuthorFeed").SelectMany(
            request => accounts.Where(account => request.Target.Contains(account.Did)));
        Assert.That(order, Is.EqualTo([followed, first, accounts[5], strong, weak]));
    }

    [Test]
    public async Task ANewFollowWaitsUntilTheStreamLetsTheAccountThrough()
    {
        var account = Sim.Bluesky.CreateAccount();
        await Bus.DeliverAsync(Ingest, Follow(account));
        await Eventually.That(
            () => Servers.QueryAsync<bool>("SELECT due_at > queued_at FROM firehose_ingest.backfill_jobs WHERE did = $1", account.Did),
            Is.EqualTo([true]));
        var missedByTheStream = account.Post("In between");
        await SetTierAsync(account, FilterTier.Inner);

        await PublishedAsync(missedByTheStream);
    }

    [Test]
    public async Task AnAccountThatComesBackIsReadAgain()
    {
        var account = await WatchedAsync();
        var unheard = Sim.Bluesky.OffStream(() => account.Share("https://example.com/"));
        account.Deactivate();
        account.Reactivate();

        await PublishedAsync(unheard);
    }

    [Test]
    public async Task AnAccountThatLeftTheFilterIsStillHeardDeleting()
    {
        var account = await WatchedAsync(FilterTier.Outer);
        RepoRecord[] records = [account.Share("https://example.com/"), account.Repost(Sim.Bluesky.CreateAccount().Post("Theirs"))];
        await PublishedAsync(records[1]);
        await SetTierAsync(account, FilterTier.None);

        Array.ForEach(records, record => record.Delete());

        await Task.WhenAll(records.Select(record => Bus.WaitForAsync<PostDeleted>(deletion => deletion.Uri == record.Uri)));
        await Eventually.That(() => Servers.QueryAsync<string>("SELECT did FROM firehose_ingest.cited_authors"), Does.Contain(account.Did));
    }

    [Test]
    public async Task SavedLinksAreReadFromAPdsThatCannotDescribeTheRepository()
    {
        var account = await WatchedAsync();
        var card = Sim.Bluesky.OffStream(() => account.SaveToSemble("https://example.com/card"));
        Sim.Faults.Inject(Fault.Json("""{"error":"InvalidRequest","message":"Could not resolve DID"}""", 400), "describeRepo", account.Did);

        await QueueAsync(account.Did);

        await Bus.WaitForAsync<CardSaved>(saved => saved.Uri == card.Uri);
    }

    [Test]
    public async Task APdsThatAsksForAnHourPutsOffOnlyItsOwnJob()
    {
        var (paused, other) = (await WatchedAsync(), Sim.Bluesky.CreateAccount());
        var card = Sim.Bluesky.OffStream(() => paused.SaveToSemble("https://example.com/card"));
        var post = other.Share("https://example.com/");
        var endPause = PausePdsOf(paused);

        await QueueAsync(paused.Did);
        await Eventually.That(
            () => Servers.QueryAsync<int>(
                "SELECT failures FROM firehose_ingest.backfill_jobs WHERE did = $1 AND due_at > now() + interval '50 minutes'", paused.Did),
            Is.EqualTo([0]));
        await QueueAsync(other.Did);
        await PublishedAsync(post);

        await endPause();
        await Servers.QueryAsync<int>("UPDATE firehose_ingest.backfill_jobs SET due_at = now() WHERE did = $1", paused.Did);
        await Bus.WaitForAsync<CardSaved>(saved => saved.Uri == card.Uri);
        await FinishedAsync();
    }

    [TestCase(60, 0, ExpectedResult = 60)]
    [TestCase(1, 10, ExpectedResult = 10)]
    [TestCase(1, 600, ExpectedResult = 60)]
    [TestCase(60, 24 * 60, ExpectedResult = null)]
    public double? AJobIsPutOffLongerAsItAgesAndForADayAtMost(int askedMinutes, int ageMinutes) =>
        RateLimitDelay.For(TimeSpan.FromMinutes(askedMinutes), TimeSpan.FromMinutes(ageMinutes))?.TotalMinutes;

    [Test]
    public async Task AFailingAccountGetsThreeRetriesAndItsRowExpires()
    {
        var (hopeless, flaky) = (Sim.Bluesky.CreateAccount(), Sim.Bluesky.CreateAccount());
        var post = flaky.Share("https://example.com/");
        Sim.Faults.Inject(Fault.ServerError, "getAuthorFeed", hopeless.Did);
        Array.ForEach(
            [Fault.Nonsense, Fault.TooManyRequests(0), Fault.Json("{}")], fault => Sim.Faults.Inject(fault, 1, "getAuthorFeed", flaky.Did));

        await QueueAsync(hopeless.Did, flaky.Did, Fresh.Did());
        await PublishedAsync(post);
        await FinishedAsync();
        Assert.That(Sim.Requests.Count("getAuthorFeed", hopeless.Did), Is.EqualTo(4));

        var purge = new PurgeRequested { RunId = Guid.NewGuid(), Owner = ServiceNames.FirehoseIngest, AsOf = Now, Cutoff = Now };
        await Bus.PublishAsync(purge);
        Assert.That(
            (await Bus.WaitForAsync<PurgeCompleted>(report => report.RunId == purge.RunId)).Removed["backfill_jobs"], Is.EqualTo(1));
    }

    [Test]
    public async Task AnOutageOfTheAppViewUsesUpNoRetryAndIsReported()
    {
        var account = Sim.Bluesky.CreateAccount();
        var post = Sim.Bluesky.OffStream(() => account.Share("https://example.com/"));
        using (Sim.Faults.Inject(Fault.Unavailable, "/xrpc/app.bsky."))
        {
            await QueueAsync(account.Did);
            await Eventually.That(() => MetricAsync("weir_ingest_backfill_waiting"), Is.EqualTo(1));
            await Eventually.That(
                () => Servers.QueryAsync<int>(
                    "SELECT failures FROM firehose_ingest.backfill_jobs WHERE did = $1 AND problem IS NOT NULL", account.Did),
                Is.EqualTo([0]));
        }

        await PublishedAsync(post);
        Assert.That(await MetricAsync("weir_ingest_backfill_waiting"), Is.Zero);
    }

    [Test]
    public async Task AFollowedAccountsSavedLinksComeFromItsPds()
    {
        var account = await WatchedAsync();
        var expected = Sim.Bluesky.OffStream(() =>
        {
            account.SaveToSemble("https://example.com/old", at: Now.AddDays(-3));
            var card = account.SaveToSemble("https://example.com/card");
            var entry = account.AddToSembleCollection(card, account.CreateSembleCollection("Mine"));
            return new[] { card, entry, account.SaveToMargin("https://example.org/") };
        });

        await Bus.DeliverAsync(Ingest, Follow(account));
        await FinishedAsync();

        await Eventually.That(
            () => Bus.Recorded<CardSaved>(card => card.Actor == account.Did).Select(card => (card.Uri, card.Origin)),
            Is.EquivalentTo(expected.Select(record => (record.Uri, PostOrigin.Backfill))));
        Assert.That(Sim.Requests.Count("listRecords", account.Did, "at.margin.note"), Is.Zero);
    }

    [Test]
    public async Task ASecondDegreeAccountsPdsIsAskedOnlyOnceItIsSeenSaving()
    {
        var account = await WatchedAsync(FilterTier.Outer);
        var earlier = Sim.Bluesky.OffStream(() => account.SaveToMargin("https://example.com/earlier"));
        await Bus.DeliverAsync(Ingest, new NetworkChanged(Fresh.Did(), [new(account.Did, 2)]));
        await FinishedAsync();
        Assert.That(Sim.Requests.Count("describeRepo", account.Did), Is.Zero);

        account.SaveToSemble("https://example.com/now");
        await Bus.WaitForAsync<CardSaved>(card => card.Uri == earlier.Uri);
    }

    [Test]
    public async Task AnAccountThatIsNotOnBlueskyGetsNoJob()
    {
        var (follow, secondDegree) = ($"did:example:{Fresh.Name()}", $"did:key:{Fresh.Name()}");

        await Bus.DeliverAsync(
            Ingest,
            Follow(Sim.Bluesky.CreateAccount()) with { Target = follow },
            new NetworkChanged(Fresh.Did(), [new(secondDegree, 2)]));

        var jobs = await Servers.QueryAsync<string>(
            "SELECT did FROM firehose_ingest.backfill_jobs WHERE did IN ($1, $2)", follow, secondDegree);
        Assert.That(jobs, Is.Empty);
    }

    [Test]
    public async Task ARequestNamesItsBadField()
    {
        var error = await Assert.ThrowsAsync<RpcException>(() => QueueAsync("someone"));
        Assert.That((error!.StatusCode, error.Status.Detail), Is.EqualTo(
            (StatusCode.InvalidArgument, "dids: 'someone' is not a DID. An app's own account is written 'user:someone'.")));
    }

    private static FollowChanged Follow(Account target) =>
        new() { Follower = Fresh.Did(), Target = target.Did, TargetKind = FollowTarget.Account, Following = true, Version = 1, At = Now };

    private async Task QueueAsync(params string[] dids) =>
        await new IngestService.IngestServiceClient(Ingest.Grpc()).QueueBackfillAsync(new QueueBackfillRequest { Dids = { dids } });

    private Task<int> FinishedAsync() => Eventually.That(async () => (await StatusAsync()).BackfillQueueDepth, Is.Zero);
}
