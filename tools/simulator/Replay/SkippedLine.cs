namespace Weir.Simulator.Replay;

/// <summary>
/// A line of a capture that is not replayed, and the reason that the user is given.
/// </summary>
public sealed record SkippedLine(int Number, string Reason);
