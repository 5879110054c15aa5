using System.Diagnostics;

namespace Weir.Bench;

/// <summary>How long each of several runs of one piece of work took.</summary>
internal sealed class Timings(IEnumerable<TimeSpan> samples)
{
    private readonly List<TimeSpan> _sorted = [.. samples.Order()];

    public TimeSpan Median => Percentile(50);

    /// <summary>Runs the work again and again, giving it the run's number. The warm-up runs come first and are not counted.</summary>
    public static async Task<Timings> MeasureAsync(int warmUps, int runs, Func<int, Task> work, CancellationToken cancellation)
    {
        var samples = new List<TimeSpan>();
        for (var run = 0; run < warmUps + runs; run++)
        {
            cancellation.ThrowIfCancellationRequested();
            var started = Stopwatch.GetTimestamp();
            await work(run);
            samples.Add(Stopwatch.GetElapsedTime(started));
        }

        return new Timings(samples.Skip(warmUps));
    }

    /// <summary>By nearest rank, so it is always a time that was really measured.</summary>
    public TimeSpan Percentile(double percent) => _sorted[Math.Max(0, (int)Math.Ceiling(percent / 100 * _sorted.Count) - 1)];
}
