using System.Globalization;
using Weir.Faults;

namespace Weir.Bench;

internal sealed class FaultsBenchmark : IBenchmark
{
    public string Name => "faults";

    public string Summary => "100,000 events and writes through two replicas of each service while faults strike. WEIR_SEED varies it.";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        var plan =
            FaultPlan.Full with { Seed = int.Parse(Environment.GetEnvironmentVariable("WEIR_SEED") ?? "1", CultureInfo.InvariantCulture) };
        var verdict = await FaultRun.RunAsync(plan, Report.Progress, cancellation);
        verdict.Problems.Take(30).ToList().ForEach(Report.Progress);

        report.Add(
            $"Problems after {plan.Events + plan.Writes:N0} events", $"{verdict.Problems.Count}", "", "0", verdict.Problems is []);
        report.Add("Compared with the models", string.Join(", ", verdict.Compared.Select(kind => $"{kind.Value:N0} {kind.Key}")));
        report.Add("Pages searched for a blocked account", $"{verdict.PagesWatched:N0}");
        report.Add("Calls that were told to try again", $"{verdict.Retries:N0}");
        report.Add("From the last fault until a whole audit had passed", Report.Time(verdict.Recovery));
    }
}
