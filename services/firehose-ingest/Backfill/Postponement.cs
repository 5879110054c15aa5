namespace Weir.FirehoseIngest.Backfill;

/// <summary>When a job comes back after its account's own host asked for a pause.</summary>
internal static class Postponement
{
    private static readonly TimeSpan Longest = TimeSpan.FromHours(1);
    private static readonly TimeSpan Patience = TimeSpan.FromDays(1);

    /// <summary>
    /// Each try spends the AppView's budget again, so a host that keeps asking for short pauses gets ever longer ones. Null once the
    /// job is so old that a pause counts as a failure.
    /// </summary>
    public static TimeSpan? For(TimeSpan asked, TimeSpan jobAge) =>
        jobAge >= Patience ? null : TimeSpan.FromTicks(Math.Max(asked.Ticks, Math.Min(jobAge.Ticks, Longest.Ticks)));
}
