using System.Diagnostics;
using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.Shared.Retention;

namespace Weir.RetentionJanitor.Purges;

/// <summary>Starts runs and asks their owners. Needs <see cref="JanitorDb.ChangeRunsAsync"/>.</summary>
internal sealed class PurgeRuns(JanitorDb db, IOptions<RetentionOptions> retention, TimeProvider clock)
{
    public Run Start(bool isDryRun, bool includesSeenPosts)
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
        run.Reports.ForEach(report => Ask(run, report));
        return run;
    }

    public void Ask(Run run, Report report)
    {
        (report.Attempts, report.AskedAt) = (report.Attempts + 1, clock.GetUtcNow());
        db.Enqueue(RetentionRule.Request(run, report, retention.Value));
    }
}
