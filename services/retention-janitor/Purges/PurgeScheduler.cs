using Microsoft.Extensions.Options;
using Weir.Shared.Retention;

namespace Weir.RetentionJanitor.Purges;

/// <summary>Starts a purge run when one is due, and asks a service again if it has not answered.</summary>
internal sealed partial class PurgeScheduler(
    JanitorDb db,
    PurgeRuns runs,
    PurgeMetrics metrics,
    IOptions<RetentionOptions> retention,
    TimeProvider clock,
    ILogger<PurgeScheduler> logger)
    : IWorker
{
    private const int MaxUnanswered = 5;

    private static readonly TimeSpan SeenPostInterval = TimeSpan.FromDays(1);
    private static readonly TimeSpan RecordLifetime = TimeSpan.FromDays(7);

    private IQueryable<Run> RealRuns => db.PurgeRuns.Where(run => !run.IsDryRun);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await db.ChangeRunsAsync(transaction => ScheduleAsync(transaction, cancellation), cancellation);

        metrics.LastCompleted = await RealRuns
            .Where(run => run.Reports.All(report => report.IsFinished))
            .MaxAsync(run => run.FinishedAt, cancellation);
        return false;
    }

    private async Task ScheduleAsync(Transaction transaction, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var unfinished = await db.PurgeRuns
            .Include(run => run.Reports)
            .Where(run => run.FinishedAt == null)
            .ToListAsync(cancellation);
        foreach (var run in unfinished)
        {
            AskAgainOrGiveUp(transaction, run, now);
        }

        var intervalStart = now - retention.Value.Interval;
        if (await RealRuns.AnyAsync(run => run.StartedAt > intervalStart || run.FinishedAt == null, cancellation))
        {
            return;
        }

        var dayStart = now - SeenPostInterval;
        var seenPostsAreDone = await RealRuns.AnyAsync(
            run => run.IncludesSeenPosts && run.StartedAt > dayStart, cancellation);
        runs.Start(transaction, isDryRun: false, includesSeenPosts: !seenPostsAreDone);

        await db.PurgeRuns.Where(run => run.FinishedAt < now - RecordLifetime).ExecuteDeleteAsync(cancellation);
    }

    /// <summary>
    /// Asks the overdue services again. The run ends once all that are left have been asked too often.
    /// </summary>
    private void AskAgainOrGiveUp(Transaction transaction, Run run, DateTimeOffset now)
    {
        var open = run.Reports.FindAll(report => !report.IsFinished);
        var overdue = open.FindAll(report => report.AskedAt + retention.Value.ReplyTimeout <= now);
        var givenUp = overdue.FindAll(report => report.Attempts - report.Answered.Count >= MaxUnanswered);
        foreach (var report in overdue.Except(givenUp))
        {
            runs.Ask(transaction, run, report);
        }

        if (givenUp.Count == open.Count)
        {
            run.FinishedAt = now;
            foreach (var report in givenUp)
            {
                LogGivenUp(report.Owner, report.Attempts);
            }
        }
    }

    [LoggerMessage(
        LogLevel.Warning,
        "{Owner} did not answer a purge after being asked {Attempts} times. The next run will ask again")]
    private partial void LogGivenUp(string owner, int attempts);
}
