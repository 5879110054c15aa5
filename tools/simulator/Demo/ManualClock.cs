namespace Weir.Simulator.Demo;

/// <summary>
/// A clock that shows whatever time it was last set to. It lets the demo write records in the
/// past.
/// </summary>
internal sealed class ManualClock : TimeProvider
{
    public DateTimeOffset Now { get; set; }

    public override DateTimeOffset GetUtcNow() => Now;
}
