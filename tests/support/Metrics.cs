using System.Globalization;

namespace Weir.TestSupport;

public static class Metrics
{
    /// <summary>The sum of a metric's series whose line holds the label, as a service's operations port tells it.</summary>
    public static async Task<double> MetricAsync(this HttpClient ops, string metric, string label = "") =>
        (await ops.GetStringAsync("/metrics")).Split('\n')
            .Where(line => line.StartsWith(metric + "{", StringComparison.Ordinal) && line.Contains(label, StringComparison.Ordinal))
            .Sum(line => double.Parse(line[(line.LastIndexOf('}') + 2)..].Split(' ')[0], CultureInfo.InvariantCulture));
}
