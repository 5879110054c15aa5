namespace Weir.Simulator.Demo;

/// <summary>
/// The demo's time advances in steps of two seconds, which are numbered from the Unix epoch.
/// </summary>
internal static class Steps
{
    public static readonly TimeSpan Length = TimeSpan.FromSeconds(2);

    public static long At(DateTimeOffset time) => (time - DateTimeOffset.UnixEpoch).Ticks / Length.Ticks;

    public static DateTimeOffset TimeOf(long step) => DateTimeOffset.UnixEpoch.AddTicks(step * Length.Ticks);
}
