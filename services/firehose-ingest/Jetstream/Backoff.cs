namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Computes the delay before a reconnect, by exponential backoff with jitter.</summary>
internal static class Backoff
{
    private const double MaxSeconds = 60;

    /// <summary>
    /// Jitter adds up to half, so that a host's clients do not all return at once.
    /// </summary>
    private const double MaxJitterShare = 0.5;

    /// <summary>
    /// Returns a delay that doubles with each failure, up to a minute with the jitter
    /// included.
    /// </summary>
    /// <param name="jitter">A random number from 0 to 1.</param>
    public static TimeSpan After(int failures, double firstSeconds, double jitter)
    {
        var doubled = firstSeconds * Math.Pow(2, failures);
        var seconds = Math.Min(doubled, MaxSeconds / (1 + MaxJitterShare));
        return TimeSpan.FromSeconds(seconds * (1 + (jitter * MaxJitterShare)));
    }
}
