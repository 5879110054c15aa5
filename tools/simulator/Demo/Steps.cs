namespace Weir.Simulator.Demo;

/// <summary>The demo's time moves in numbered steps.</summary>
internal static class Moments
{
    public static readonly TimeSpan Length = TimeSpan.FromSeconds(2);

    public static long At(DateTimeOffset time) => (time - DateTimeOffset.UnixEpoch).Ticks / Length.Ticks;

    public static DateTimeOffset TimeOf(long moment) => DateTimeOffset.UnixEpoch.AddTicks(moment * Length.Ticks);
}
