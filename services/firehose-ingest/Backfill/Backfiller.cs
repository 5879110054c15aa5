using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Coordination;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>Runs one job. It publishes on its own, so live events never queue behind it here.</summary>
internal sealed partial class Backfiller(
    BackfillQueue queue,
    PostBackfill posts,
    SavedLinkBackfill savedLinks,
    EventPublisher publisher,
    FilterMirror filter,
    IngestMetrics metrics,
    WorkSignal<Backfiller> doorbell,
    IOptions<BackfillOptions> options,
    IOptions<JetstreamOptions> jetstream,
    TimeProvider clock,
    ILogger<Backfiller> logger) : IWorker
{
    private static readonly TimeSpan MirrorPatience = TimeSpan.FromSeconds(5);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        if (await queue.TakeAsync(cancellation) is not { } job)
        {
            return false;
        }

        // There may be more jobs, and another loop can start one while this runs.
        doorbell.Set();
        using var span = Telemetry.Source.StartActivity("backfill")?.SetTag("weir.did", job.Did);
        metrics.Backfilled(await TryAsync(job, cancellation));
        return true;
    }

    private async Task<BackfillOutcome> TryAsync(BackfillJob job, CancellationToken cancellation)
    {
        var isLast = job.Failures >= options.Value.Retries;
        var pause = TimeSpan.FromSeconds(options.Value.RetrySeconds * Math.Pow(5, job.Failures));
        try
        {
            // The crawler may have stalled before writing the filter. The last try goes ahead, as the account may have left it again.
            if (!await WaitForMirrorAsync(job, cancellation) && !isLast)
            {
                await queue.FailAsync(job, "The account is not in the filter yet.", pause, cancellation);
                return BackfillOutcome.Retried;
            }

            await RunAsync(job, cancellation);
            await queue.FinishAsync(job, cancellation);
            return BackfillOutcome.Done;
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            await queue.FinishAsync(job, cancellation);
            return BackfillOutcome.Unavailable;
        }
        catch (XrpcException error) when (error.RetryAfter is { } asked
            && Postponement.For(asked, clock.GetUtcNow() - job.QueuedAt) is { } delay)
        {
            await queue.PostponeAsync(job, error.Message, delay, cancellation);
            return BackfillOutcome.Postponed;
        }
        catch (Exception error) when (!Outage.Explains(error) && !cancellation.IsCancellationRequested)
        {
            LogFailed(isLast ? LogLevel.Warning : LogLevel.Debug, job.Did, job.Failures + 1, error.Message);
            await queue.FailAsync(job, error.Message, isLast ? null : pause, cancellation);
            return isLast ? BackfillOutcome.Failed : BackfillOutcome.Retried;
        }
    }

    private async Task RunAsync(BackfillJob job, CancellationToken cancellation)
    {
        var isFollowed = job.ForFeeds || filter.TierOf(job.Did) == FilterTier.Inner;
        var pages = posts.ReadAsync(job, forFeeds: isFollowed || jetstream.Value.Everyone, cancellation);
        await foreach (var events in isFollowed || job.SavesLinks ? pages.Concat(savedLinks.ReadAsync(job, cancellation)) : pages)
        {
            if (!await queue.RenewAsync(job, cancellation))
            {
                return;
            }

            await publisher.PublishAsync(events, cancellation);
        }
    }

    /// <summary>Until the stream lets an account through, a post made after its backfill would be missed by both.</summary>
    private async Task<bool> WaitForMirrorAsync(BackfillJob job, CancellationToken cancellation)
    {
        if (job.Reason is BackfillReason.Gap or BackfillReason.Requested || jetstream.Value.Everyone)
        {
            return true;
        }

        var tier = job.ForFeeds ? FilterTier.Inner : FilterTier.Outer;
        var isMirrored = false;
        for (var waited = clock.GetUtcNow() - job.QueuedAt; !isMirrored && waited < MirrorPatience; waited += FilterSync.Interval)
        {
            // Even then it waits once more: the reader may be the other replica, whose mirror can be a refresh behind this one.
            isMirrored = filter.TierOf(job.Did) >= tier;
            await Task.Delay(FilterSync.Interval, cancellation);
        }

        return filter.TierOf(job.Did) >= tier;
    }

    [LoggerMessage("Try {Tries} at backfilling {Did} failed: {Cause}")]
    private partial void LogFailed(LogLevel level, string did, int tries, string cause);
}
