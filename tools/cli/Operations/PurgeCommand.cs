using System.CommandLine;
using Weir.Cli.Client;
using Weir.Cli.Output;
using Weir.V1;

namespace Weir.Cli.Operations;

/// <summary>
/// <c>weir purge</c> starts a purge of expired data, waits for it, and prints what each service
/// removed.
/// </summary>
internal sealed class PurgeCommand : ClientCommand
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);

    private readonly Option<bool> _dryRun =
        CommandOptions.Switch("--dry-run", "Count what would go, and delete nothing.");

    public PurgeCommand(Terminal terminal)
        : base("purge", "Delete what has expired now, and report it.", terminal)
    {
        AddInputs(_dryRun);
    }

    protected override async Task RunAsync(ParseResult input, ApiClient api, CancellationToken cancellation)
    {
        var start = new StartPurgeRequest { DryRun = input.GetValue(_dryRun) };
        var run = await api.Operations.StartPurgeAsync(start, cancellationToken: cancellation);
        var poll = new GetPurgeRunRequest { Id = run.Id };
        while (run.FinishedAt is null)
        {
            await Task.Delay(PollInterval, cancellation);
            run = await api.Operations.GetPurgeRunAsync(poll, cancellationToken: cancellation);
        }

        PrintReply(run, () => PrintRun(run));

        var unfinished = run.Reports.Where(report => !report.Finished).Select(report => report.Owner).ToList();
        if (unfinished.Count > 0)
        {
            throw new CommandException($"Did not finish: {string.Join(", ", unfinished)}.");
        }
    }

    private void PrintRun(PurgeRun run)
    {
        var verb = run.DryRun ? "Would remove" : "Removed";
        var total = run.Reports.SelectMany(report => report.Removed.Values).Sum(count => (long)count);
        Terminal.Line($"{verb} {Format.Count(total, "row")}. The cut-off is {run.Cutoff.ToDateTime():u}.");

        var rows = run.Reports
            .Select(report => new[] { report.Owner, Format.Megabytes(report.SchemaMegabytes), RemovedByTable(report) });
        Terminal.Table(["Service", "Size", "Rows"], rows);
    }

    private static string RemovedByTable(PurgeReport report)
    {
        var tables = report.Removed
            .Where(table => table.Value > 0)
            .Select(table => $"{table.Key} {Format.Number(table.Value)}")
            .Order(StringComparer.Ordinal);
        return string.Join(", ", tables.DefaultIfEmpty("none"));
    }
}
