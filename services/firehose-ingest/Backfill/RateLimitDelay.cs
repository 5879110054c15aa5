namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// Decides how long a backfill job is postponed when its account's PDS asks for a pause.
/// </summary>
internal static class RateLimitDelay
{
    private static readonly TimeSpan MaxDelayFromAge = TimeSpan.FromHours(1);
    private static readonly TimeSpan MaxJobAge = TimeSpan.FromDays(1);

    /// <summary>
    /// Every attempt reads the account's posts from the AppView again, which uses up that rate
    /// limit. So the delay grows with the job's age, even if the PDS keeps asking for short
    /// pauses.
    /// </summary>
    /// <returns>Null once the job is so old that a further pause counts as a failure.</returns>
    public static TimeSpan? For(TimeSpan retryAfter, TimeSpan jobAge)
    {
        if (jobAge >= MaxJobAge)
        {
            return null;
        }

        var delayFromAge = jobAge < MaxDelayFromAge ? jobAge : MaxDelayFromAge;
        return retryAfter > delayFromAge ? retryAfter : delayFromAge;
    }
}
