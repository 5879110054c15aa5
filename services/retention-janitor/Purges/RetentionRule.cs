using Weir.Contracts.Messages;
using Weir.Shared.Retention;

namespace Weir.RetentionJanitor.Purges;

/// <summary>Turns the retention settings into the cut-off times that a purge request carries.</summary>
internal static class RetentionRule
{
    public static DateTimeOffset Cutoff(RetentionOptions retention, DateTimeOffset asOf) =>
        asOf.AddHours(-retention.Hours);

    public static PurgeRequested Request(Run run, Report report, RetentionOptions retention) => new()
    {
        RunId = run.Id,
        Owner = report.Owner,
        Attempt = report.Attempts,
        DryRun = run.IsDryRun,
        AsOf = run.StartedAt,
        Cutoff = run.Cutoff,
        PopularSharers = retention.PopularSharers,
        PopularCutoff = retention.PopularDays == 0 ? null : run.StartedAt.AddDays(-retention.PopularDays),
        PopularGrace = TimeSpan.FromHours(retention.GraceHours),
        SeenPostCutoff = run.IncludesSeenPosts ? run.StartedAt.AddDays(-retention.SeenPostDays) : null,
        MinWeight = retention.MinWeight,
        Trace = run.Trace,
    };
}
