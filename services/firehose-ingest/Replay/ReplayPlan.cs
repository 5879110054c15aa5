namespace Weir.FirehoseIngest.Replay;

/// <summary>A <see cref="ReplayJob"/> without its accounts.</summary>
internal sealed record WaitingReplay(long Id, DateTimeOffset Since, DateTimeOffset Until, int[] Hours);

/// <summary>The part of one hour that is read in one pass, and the jobs that it is read for.</summary>
internal sealed record ReplaySlice(int Hour, DateTimeOffset From, DateTimeOffset To, long[] Jobs);

/// <summary>The rules for which hour of the stream is replayed next.</summary>
internal static class ReplayPlan
{
    /// <summary>This many of a new job's newest hours go before the rest of older jobs.</summary>
    private const int UrgentHours = 2;

    private const int SecondsPerHour = 3600;

    /// <summary>Hours are numbered from 1970, so that all jobs cut the stream at the same places.</summary>
    public static int HourOf(DateTimeOffset time) => (int)(time.ToUnixTimeSeconds() / SecondsPerHour);

    public static int[] HoursBetween(DateTimeOffset since, DateTimeOffset until) =>
        [.. Enumerable.Range(HourOf(since), HourOf(until) - HourOf(since) + 1).Reverse()];

    /// <summary>
    /// Returns the newest hour that the oldest job lacks, so that newcomers never keep it from finishing. Every job
    /// that lacks the same hour is served by the same pass.
    /// </summary>
    /// <param name="jobs">The oldest first. Each has at least one hour left.</param>
    public static ReplaySlice Next(IReadOnlyList<WaitingReplay> jobs)
    {
        var first = jobs.FirstOrDefault(job => job.Hours[0] > HourOf(job.Until) - UrgentHours) ?? jobs[0];
        var hour = first.Hours[0];
        var served = jobs.Where(job => job.Hours.Contains(hour)).ToList();

        var start = DateTimeOffset.FromUnixTimeSeconds((long)hour * SecondsPerHour);
        var end = start.AddHours(1);
        var since = served.Min(job => job.Since);
        var until = served.Max(job => job.Until);
        return new ReplaySlice(
            hour, since > start ? since : start, until < end ? until : end, [.. served.Select(job => job.Id)]);
    }
}
