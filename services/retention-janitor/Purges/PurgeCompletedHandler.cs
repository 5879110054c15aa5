using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.RetentionJanitor.Purges;

internal sealed class PurgeCompletedHandler(JanitorDb db, PurgeRuns runs, TimeProvider clock) : IHandler<PurgeCompleted>
{
    public async Task HandleAsync(IReadOnlyList<PurgeCompleted> events, CancellationToken cancellation)
    {
        foreach (var answer in events)
        {
            await db.ChangeRunsAsync(() => RecordAsync(answer, cancellation), cancellation);
        }
    }

    private async Task<bool> RecordAsync(PurgeCompleted answer, CancellationToken cancellation)
    {
        var run = await db.PurgeRuns.Include(r => r.Reports).FirstOrDefaultAsync(r => r.Id == answer.RunId, cancellation);
        if (run?.Reports.Find(r => r.Owner == answer.Owner) is not { } report || report.Answered.Contains(answer.Attempt))
        {
            return false;
        }

        // Each attempt of a real run deletes other rows. Each attempt of a dry run counts the same ones.
        var earlier = run.IsDryRun ? [] : report.Tables.Zip(report.Rows, KeyValuePair.Create);
        var removed = earlier.Concat(answer.Removed).AggregateBy(table => table.Key, 0L, (rows, table) => rows + table.Value).ToList();
        (report.Tables, report.Rows) = (removed.Column(table => table.Key), removed.Column(table => table.Value));
        report.Answered.Add(answer.Attempt);
        report.SchemaBytes = answer.SchemaBytes;
        report.IsFinished |= answer.Finished;

        if (run.Reports.TrueForAll(r => r.IsFinished))
        {
            run.FinishedAt ??= clock.GetUtcNow();
        }
        else if (!report.IsFinished && answer.Attempt == report.Attempts)
        {
            runs.Ask(run, report);
        }

        return true;
    }
}
