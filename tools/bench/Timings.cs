using System.Diagnostics;

namespace Weir.Bench;

/// <summary>Holds how long each of several runs of one piece of work took.</summary>
internal sealed class Timings(IEnumerable<TimeSpan> samples)
{
    private readonly List<TimeSpan> _sorted = [.. samples.Order()];

    public TimeSpan Median => Percentile(50);

    public string MedianAndP99 => $"p50 {Report.Time(Median)}, p99 {Report.Time(Percentile(99))}";

    /// <summary>
    /// Runs the work again and again, and gives it the number of each run. The warm-up runs come
    /// first and are not counted.
    /// </summary>
    public static async Task<Timings> MeasureAsync(
        int warmUps, int runs, Func<int, Task> work, CancellationToken cancellation)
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

    /// <summary>
    /// Times two pieces of work in turns, so that a change in the machine's speed affects both alike.
    /// </summary>
    public static async Task<(Timings First, Timings Second)> MeasureInTurnsAsync(
        int warmUps, int runs, Func<int, Task> first, Func<int, Task> second, CancellationToken cancellation)
    {
        List<TimeSpan> firstSamples = [];
        List<TimeSpan> secondSamples = [];
        for (var run = 0; run < warmUps + runs; run++)
        {
            cancellation.ThrowIfCancellationRequested();
            var started = Stopwatch.GetTimestamp();
            await first(run);
            var between = Stopwatch.GetTimestamp();
            await second(run);
            firstSamples.Add(Stopwatch.GetElapsedTime(started, between));
            secondSamples.Add(Stopwatch.GetElapsedTime(between));
        }

        return (new Timings(firstSamples.Skip(warmUps)), new Timings(secondSamples.Skip(warmUps)));
    }

    /// <summary>Uses the nearest-rank method, so the result is always a time that was measured.</summary>
    public TimeSpan Percentile(double percent)
    {
        var rank = (int)Math.Ceiling(percent / 100 * _sorted.Count);
        return _sorted[Math.Max(0, rank - 1)];
    }
}
