using Microsoft.Extensions.Options;
using Weir.Shared.Retention;

namespace Weir.RetentionJanitor.Purges;

/// <summary>Starts a run when one is due, and asks again an owner that has not answered.</summary>
internal sealed partial class PurgeScheduler(
    JanitorDb db,
    PurgeRuns runs,
    PurgeMetrics metrics,
    IOptions<RetentionOptions> retention,
    TimeProvider clock,
    ILogger<PurgeScheduler> logger) : IWorker
{
    private const int MaxUnanswered = 5;

    private static readonly TimeSpan SeenPostInterval = TimeSpan.FromDays(1);
    private static readonly TimeSpan RecordLifetime = TimeSpan.FromDays(7);

    public Task<bool> StepAsync(CancellationToken cancellation) => db.ChangeRunsAsync(
        async () =>
        {
            var now = clock.GetUtcNow();
            var unfinished = await db.PurgeRuns.Include(run => run.Reports).Where(run => run.FinishedAt == null).ToListAsync(cancellation);
            unfinished.ForEach(run => Chase(run, now));

            var real = db.PurgeRuns.Where(run => !run.IsDryRun);
            var (lastDue, lastDaily) = (now - retention.Value.Interval, now - SeenPostInterval);
            if (!await real.AnyAsync(run => run.StartedAt > lastDue || run.FinishedAt == null, cancellation))
            {
                runs.Start(
                    isDryRun: false,
                    includesSeenPosts: !await real.AnyAsync(run => run.IncludesSeenPosts && run.StartedAt > lastDaily, cancellation));
                await db.PurgeRuns.Where(run => run.FinishedAt < now - RecordLifetime).ExecuteDeleteAsync(cancellation);
            }

            metrics.LastCompleted = await real.Where(run => run.Reports.All(report => report.IsFinished))
                .MaxAsync(run => run.FinishedAt, cancellation);
            return false;
        },
        cancellation);

    private void Chase(Run run, DateTimeOffset now)
    {
        var open = run.Reports.FindAll(report => !report.IsFinished);
        var silent = open.FindAll(report => report.AskedAt + retention.Value.ReplyTimeout <= now);
        var hopeless = silent.FindAll(report => report.Attempts - report.Answered.Count >= MaxUnanswered);
        foreach (var report in silent.Except(hopeless))
        {
            runs.Ask(run, report);
        }

        if (hopeless.Count == open.Count)
        {
            run.FinishedAt = now;
            hopeless.ForEach(report => LogGivenUp(report.Owner, report.Attempts));
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Owner} did not answer a purge after being asked {Attempts} times. The next run will ask again")]
    private partial void LogGivenUp(string owner, int attempts);
}
