using System.Globalization;
using Weir.Faults;

namespace Weir.Bench;

/// <summary>Runs the fault test of <c>tests/faults</c> at its full size, and reports what it found.</summary>
internal sealed class FaultsBenchmark : IBenchmark
{
    private const int MaxProblemsShown = 30;

    public string Name => "faults";

    public string Summary =>
        "100,000 events and writes through two replicas of each service while faults strike. WEIR_SEED varies it.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        var seed = Environment.GetEnvironmentVariable("WEIR_SEED") ?? "1";
        var plan = FaultPlan.Full with { Seed = int.Parse(seed, CultureInfo.InvariantCulture) };
        if (Environment.GetEnvironmentVariable("WEIR_SCALE") is { } scale)
        {
            plan = plan.Scaled(double.Parse(scale, CultureInfo.InvariantCulture));
        }

        var verdict = await FaultRun.RunAsync(plan, Report.Progress, cancellation);
        foreach (var problem in verdict.Problems.Take(MaxProblemsShown))
        {
            Report.Progress(problem);
        }

        report.Add(
            $"Problems after {plan.Events + plan.Writes:N0} events",
            $"{verdict.Problems.Count}",
            target: "0",
            met: verdict.Problems.Count == 0);

        var compared = verdict.Compared.Select(kind => $"{kind.Value:N0} {kind.Key}");
        report.Add("Compared with the models", string.Join(", ", compared));
        report.Add("Pages searched for a blocked account", $"{verdict.PagesWatched:N0}");
        report.Add("Calls that were told to try again", $"{verdict.Retries:N0}");
        report.Add("From the last fault until a whole audit had passed", Report.Time(verdict.Recovery));
    }
}
