using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.RetentionJanitor.Purges;

/// <summary>Records a service's answer to a purge, and asks it again if it stopped at its time limit.</summary>
internal sealed class PurgeCompletedHandler(JanitorDb db, PurgeRuns runs, TimeProvider clock) : IHandler<PurgeCompleted>
{
    public async Task HandleAsync(IReadOnlyList<PurgeCompleted> events, CancellationToken cancellation)
    {
        foreach (var answer in events)
        {
            await db.ChangeRunsAsync(transaction => RecordAsync(transaction, answer, cancellation), cancellation);
        }
    }

    private async Task RecordAsync(Transaction transaction, PurgeCompleted answer, CancellationToken cancellation)
    {
        var run = await db.PurgeRuns
            .Include(stored => stored.Reports)
            .FirstOrDefaultAsync(stored => stored.Id == answer.RunId, cancellation);
        var report = run?.Reports.Find(stored => stored.Owner == answer.Owner);
        if (run is null || report is null || report.Answered.Contains(answer.Attempt))
        {
            return;
        }

        report.AddAnswer(answer, run.IsDryRun);
        if (run.Reports.TrueForAll(each => each.IsFinished))
        {
            run.FinishedAt ??= clock.GetUtcNow();
        }
        else if (!report.IsFinished && answer.Attempt == report.Attempts)
        {
            runs.Ask(transaction, run, report);
        }
    }
}
