using System.Diagnostics;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.Shared.Retention;

namespace Weir.RetentionJanitor.Purges;

/// <summary>Starts purge runs, and sends the services their requests through the outbox.</summary>
internal sealed class PurgeRuns(JanitorDb db, IOptions<RetentionOptions> retention, TimeProvider clock)
{
    public Run Start(Transaction transaction, bool isDryRun, bool includesSeenPosts)
    {
        using var span = Telemetry.Source.StartActivity("purge");
        var now = clock.GetUtcNow().AsStored();
        var owners = Routes.Receivers[typeof(PurgeRequested)].Where(retention.Value.IsDeployed);
        var run = new Run
        {
            Id = Guid.CreateVersion7(now),
            IsDryRun = isDryRun,
            IncludesSeenPosts = includesSeenPosts,
            StartedAt = now,
            Cutoff = RetentionRule.Cutoff(retention.Value, now),
            Trace = Activity.Current is { Recorded: true } trace ? trace.Id : null,
            Reports = [.. owners.Select(owner => new Report { Owner = owner })],
        };
        db.PurgeRuns.Add(run);

        foreach (var report in run.Reports)
        {
            Ask(transaction, run, report);
        }

        return run;
    }

    /// <summary>Asks one service to do its part, for the first time or again.</summary>
    public void Ask(Transaction transaction, Run run, Report report)
    {
        report.Attempts++;
        report.AskedAt = clock.GetUtcNow();
        transaction.Publish(RetentionRule.Request(run, report, retention.Value));
    }
}
