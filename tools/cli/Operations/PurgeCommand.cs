using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

internal sealed class PurgeCommand : ClientCommand
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);

    private readonly Option<bool> _dryRun = new("--dry-run") { Description = "Count what would go, and delete nothing." };

    public PurgeCommand(Terminal terminal)
        : base("purge", "Delete what has expired now, and report it.", terminal) => Accept(_dryRun);

    protected override async Task RunAsync(ParseResult line, ApiClient api, CancellationToken cancellation)
    {
        var run = await api.Operations.StartPurgeAsync(new() { DryRun = line.GetValue(_dryRun) }, cancellationToken: cancellation);
        while (run.FinishedAt is null)
        {
            await Task.Delay(Poll, cancellation);
            run = await api.Operations.GetPurgeRunAsync(new() { Id = run.Id }, cancellationToken: cancellation);
        }

        Show(run, () =>
        {
            var rows = Words.Count(run.Reports.Sum(report => report.Removed.Values.Sum(count => (long)count)), "row");
            Terminal.Line($"{(run.DryRun ? "Would remove" : "Removed")} {rows}. The cut-off is {run.Cutoff.ToDateTime():u}.");
            Terminal.Table(
                ["Service", "Size", "Rows"],
                run.Reports.Select(report => (string[])[report.Owner, Words.Megabytes(report.SchemaMegabytes), Removed(report)]));
        });

        if (run.Reports.Where(report => !report.Finished).Select(report => report.Owner).ToList() is [_, ..] unfinished)
        {
            throw new CommandException($"Did not finish: {string.Join(", ", unfinished)}.");
        }
    }

    private static string Removed(PurgeReport report) => string.Join(", ", report.Removed
        .Where(table => table.Value > 0)
        .Select(table => $"{table.Key} {Words.Number(table.Value)}")
        .Order(StringComparer.Ordinal)
        .DefaultIfEmpty("none"));
}
