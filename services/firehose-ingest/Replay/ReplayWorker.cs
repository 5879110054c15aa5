using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.Records;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Atproto;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Replay;

/// <summary>
/// Replays one hour of Jetstream in each step, for all the accounts that wait for it. If the hosts will not replay
/// while the live stream works, the accounts go back to the AppView.
/// </summary>
internal sealed partial class ReplayWorker(
    ReplayQueue queue,
    ReplayLookUps lookUps,
    DidFilterCache filter,
    ZstdDictionaryCache dictionaries,
    StatusReporter status,
    IngestMetrics metrics,
    IServiceProvider services,
    IOptions<JetstreamOptions> jetstream,
    IOptions<BlueskyOptions> bluesky,
    TimeProvider clock,
    ILogger<ReplayWorker> logger) : IWorker
{
    private const int MinAttempts = 3;

    /// <summary>If the live stream has had an event this lately, the network is up.</summary>
    private const double RecentSeconds = 10;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var jobs = await queue.ListAsync(cancellation);
        if (jobs.Count == 0)
        {
            return false;
        }

        await filter.Loaded.WaitAsync(cancellation);
        using var span = Telemetry.Source.StartActivity("replay");
        var slice = ReplayPlan.Next(jobs);
        var accounts = await queue.AccountsOfAsync(slice, cancellation);
        var harvest = new ReplayHarvest(accounts, InterestIn, bluesky.Value.ImageCdn);
        var isRead = accounts.Count == 0 || await TryReadAsync(slice, harvest, cancellation);
        await lookUps.StoreAsync(harvest, cancellation);

        var isLast = jobs.TrueForAll(job => slice.Jobs.Contains(job.Id) && (!isRead || job.Hours.Length == 1));
        if (isLast)
        {
            await lookUps.ReleaseAllAsync(cancellation);
        }

        if (isRead)
        {
            await queue.CompleteAsync(slice, cancellation);
        }
        else
        {
            LogAbandoned(accounts.Count);
            await queue.AbandonAsync(slice, cancellation);
        }

        metrics.CountReplayedHour(isRead);
        return true;
    }

    private AccountInterest InterestIn(string did) => new(filter.TierOf(did), jetstream.Value.Everyone);

    private async Task<bool> TryReadAsync(ReplaySlice slice, ReplayHarvest harvest, CancellationToken cancellation)
    {
        var hosts = jetstream.Value.ParseHosts();
        var reader = ActivatorUtilities.CreateInstance<SliceReader>(services, slice, harvest);
        var fruitless = 0;
        var refusals = 0;
        while (refusals < Math.Max(MinAttempts, hosts.Count))
        {
            var host = hosts[fruitless % hosts.Count];
            var before = reader.Position;
            try
            {
                await reader.ReadAsync(host, cancellation);
                return true;
            }
            catch (Exception error) when (!cancellation.IsCancellationRequested)
            {
                var cause = error.GetBaseException();
                var errorName = (cause as JetstreamException)?.ErrorName;
                if (errorName == JetstreamErrors.UnknownZstdDictionary)
                {
                    dictionaries.Remove(host);
                }

                var madeProgress = reader.Position > before && errorName != SliceReader.TooSlow;
                fruitless += madeProgress ? 0 : 1;
                refusals = madeProgress || IsOutage(cause) ? 0 : refusals + 1;
                LogInterrupted(host, cause.Message);
            }

            var delay = Backoff.After(fruitless, jetstream.Value.ReconnectSeconds, Random.Shared.NextDouble());
            await Task.Delay(delay, clock, cancellation);
        }

        return false;
    }

    /// <summary>An outage is waited out, since it is no reason to spend a request on each account afterwards.</summary>
    private bool IsOutage(Exception cause)
    {
        var live = status.GetStatus();
        var hasAnswered = cause is JetstreamException;
        return !live.Connected || (!hasAnswered && live.SecondsSinceLastEvent > RecentSeconds);
    }

    [LoggerMessage(LogLevel.Information, "The replay from {Host} was interrupted: {Cause}")]
    private partial void LogInterrupted(JetstreamHost host, string cause);

    [LoggerMessage(LogLevel.Warning, "No host replays the stream, so {Accounts} accounts are read from the AppView")]
    private partial void LogAbandoned(int accounts);
}
