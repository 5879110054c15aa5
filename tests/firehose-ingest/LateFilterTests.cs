using Weir.FirehoseIngest.Backfill;
using Weir.Shared.Coordination;
using Weir.Shared.Hosting;
using Weir.Simulator.Bluesky;

namespace Weir.FirehoseIngest.Tests;

/// <summary>A new follow's backfill, when the crawler is slow to put the account in the filter.</summary>
internal sealed class LateFilterTests : RestartingFixture
{
    [Test]
    public async Task ABackfillIsPutOffUntilTheAccountIsInTheFilter()
    {
        await ConnectAsync("Backfill:RetrySeconds=3600");
        var account = Sim.Bluesky.CreateAccount();
        await QueueOverdueAsync(account);
        await Eventually.That(
            () => Servers.QueryAsync<string>("SELECT problem FROM firehose_ingest.backfill_jobs WHERE failures = 1 AND failed_at IS NULL"),
            Is.EqualTo(["The account is not in the filter yet."]));
        Assert.That(Sim.Requests.Count("getAuthorFeed"), Is.Zero);

        var unheard = Sim.Bluesky.OffStream(() => account.Post("In between"));
        await SetTierAsync(account, FilterTier.Inner);
        await ChangeJobsAsync("UPDATE firehose_ingest.backfill_jobs SET due_at = queued_at");

        Assert.That((await PublishedAsync(unheard)).Origin, Is.EqualTo(PostOrigin.Backfill));
    }

    [Test]
    public async Task TheLastTryReadsAnAccountThatIsStillNotInTheFilter()
    {
        await ConnectAsync();
        var account = Sim.Bluesky.CreateAccount();
        var post = account.Post("Never on the stream");

        await QueueOverdueAsync(account);

        Assert.That((await PublishedAsync(post)).Origin, Is.EqualTo(PostOrigin.Backfill));
    }

    /// <summary>The job is a minute old, so its first wait for the filter cache is already over.</summary>
    private Task QueueOverdueAsync(Account account) => ChangeJobsAsync(
        """
        INSERT INTO firehose_ingest.backfill_jobs (did, reason, rank, since, for_feeds, saves_links, version, failures, queued_at, due_at)
        VALUES ($1, $2, 0, now() - interval '1 day', true, false, 0, 0, $3, $3)
        """,
        account.Did,
        (short)BackfillReason.NewFollow,
        DateTimeOffset.UtcNow.AddMinutes(-1));

    private async Task ChangeJobsAsync(string sql, params object[] parameters)
    {
        await Servers.QueryAsync<int>(sql, parameters);
        Ingest.Get<WorkSignal<BackfillWorker>>().Set();
    }
}
