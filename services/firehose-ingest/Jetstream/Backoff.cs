namespace Weir.FirehoseIngest.Jetstream;

internal static class Backoff
{
    private const double LongestSeconds = 60;

    /// <summary>Doubles from the first pause up to a minute. The jitter keeps a host's clients from all returning at once.</summary>
    /// <param name="jitter">From 0 to 1.</param>
    public static TimeSpan After(int failures, double firstSeconds, double jitter)
    {
        var least = Math.Min(firstSeconds * Math.Pow(2, failures), LongestSeconds / 1.5);
        return TimeSpan.FromSeconds(least * (1 + (jitter / 2)));
    }
}
