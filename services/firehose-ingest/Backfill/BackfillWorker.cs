using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Coordination;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// Runs backfill jobs, one in each step: it reads an account's past posts and saved links, and
/// publishes them. It publishes directly, so live events never wait behind a backfill in this
/// service.
/// </summary>
internal sealed partial class BackfillWorker(
    BackfillQueue queue,
    AuthorFeedReader authorFeed,
    SavedLinkReader savedLinks,
    EventPublisher publisher,
    AppViewOutage outage,
    DidFilterCache filter,
    IngestMetrics metrics,
    WorkSignal<BackfillWorker> workSignal,
    IOptions<BackfillOptions> options,
    IOptions<JetstreamOptions> jetstream,
    TimeProvider clock,
    ILogger<BackfillWorker> logger) : IWorker
{
    private const int RetryDelayFactor = 5;

    /// <summary>
    /// How long after it was queued a job still waits for its account to appear in the filter.
    /// </summary>
    private static readonly TimeSpan FilterTimeout = TimeSpan.FromSeconds(5);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var job = await outage.MayWorkAsync(cancellation) ? await queue.LeaseNextAsync(cancellation) : null;
        if (job is null)
        {
            return false;
        }

        // There may be more jobs, which another worker can start while this one runs.
        workSignal.Set();
        using var span = Telemetry.Source.StartActivity("backfill");
        span?.SetTag("weir.did", job.Did);
        var outcome = await AttemptAsync(job, cancellation);
        metrics.CountBackfill(outcome);
        return true;
    }

    private async Task<BackfillOutcome> AttemptAsync(BackfillJob job, CancellationToken cancellation)
    {
        var isLastAttempt = job.Failures >= options.Value.Retries;
        var retryDelay = TimeSpan.FromSeconds(options.Value.RetrySeconds * Math.Pow(RetryDelayFactor, job.Failures));
        try
        {
            // The crawler may be late in writing the filter. The last attempt runs anyway,
            // because the account may already have left the filter again.
            var isInFilter = await WaitForFilterAsync(job, cancellation);
            if (!isInFilter && !isLastAttempt)
            {
                await queue.RetryAsync(job, "The account is not in the filter yet.", retryDelay, cancellation);
                return BackfillOutcome.Retried;
            }

            await ReadAndPublishAsync(job, cancellation);
            await queue.CompleteAsync(job, cancellation);
            return BackfillOutcome.Done;
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            await queue.CompleteAsync(job, cancellation);
            return BackfillOutcome.Unavailable;
        }
        catch (XrpcException error) when (RateLimitDelayFor(job, error) is { } delay)
        {
            await queue.PostponeAsync(job, error.Message, delay, cancellation);
            return BackfillOutcome.Postponed;
        }
        catch (Exception error) when (!Outage.Explains(error) && !cancellation.IsCancellationRequested)
        {
            if (error is XrpcException && await outage.DetectAsync(cancellation))
            {
                await queue.PostponeAsync(job, error.Message, TimeSpan.Zero, cancellation);
                return BackfillOutcome.Postponed;
            }

            var level = isLastAttempt ? LogLevel.Warning : LogLevel.Debug;
            LogAttemptFailed(level, job.Did, job.Failures + 1, error.Message);
            if (isLastAttempt)
            {
                await queue.GiveUpAsync(job, error.Message, cancellation);
                return BackfillOutcome.Failed;
            }

            await queue.RetryAsync(job, error.Message, retryDelay, cancellation);
            return BackfillOutcome.Retried;
        }
    }

    private TimeSpan? RateLimitDelayFor(BackfillJob job, XrpcException error) =>
        error.RetryAfter is { } retryAfter ? RateLimitDelay.For(retryAfter, clock.GetUtcNow() - job.QueuedAt) : null;

    private async Task ReadAndPublishAsync(BackfillJob job, CancellationToken cancellation)
    {
        var isFollowed = job.ForFeeds || filter.TierOf(job.Did) == FilterTier.Inner;
        var pages = authorFeed.ReadPagesAsync(job, forFeeds: isFollowed || jetstream.Value.Everyone, cancellation);
        if (isFollowed || job.SavesLinks)
        {
            pages = pages.Concat(savedLinks.ReadPagesAsync(job, cancellation));
        }

        await foreach (var events in pages)
        {
            var isStillWanted = await queue.RenewLeaseAsync(job, cancellation);
            if (!isStillWanted)
            {
                return;
            }

            await publisher.PublishAsync(events, cancellation);
        }
    }

    /// <summary>
    /// Waits until the live stream lets a new account through, and returns false if it still
    /// does not. If the backfill ran first, a post made between the two would be missed by
    /// both.
    /// </summary>
    private async Task<bool> WaitForFilterAsync(BackfillJob job, CancellationToken cancellation)
    {
        if (job.Reason is BackfillReason.Gap or BackfillReason.Requested || jetstream.Value.Everyone)
        {
            return true;
        }

        var neededTier = job.ForFeeds ? FilterTier.Inner : FilterTier.Outer;
        var waited = clock.GetUtcNow() - job.QueuedAt;
        var isInFilter = false;
        while (!isInFilter && waited < FilterTimeout)
        {
            // The delay follows a successful check too. Another replica may be reading
            // the stream, and its cache of the filter can be one refresh behind this one.
            isInFilter = filter.TierOf(job.Did) >= neededTier;
            await Task.Delay(DidFilterRefreshWorker.Interval, cancellation);
            waited += DidFilterRefreshWorker.Interval;
        }

        return filter.TierOf(job.Did) >= neededTier;
    }

    [LoggerMessage("Try {Tries} at backfilling {Did} failed: {Cause}")]
    private partial void LogAttemptFailed(LogLevel level, string did, int tries, string cause);
}
