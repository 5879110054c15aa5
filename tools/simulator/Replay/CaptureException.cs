namespace Weir.Simulator.Replay;

/// <summary>A capture that cannot be replayed. The message is one line for the person who named the file.</summary>
public sealed class CaptureException(string message, Exception? cause = null) : Exception(message, cause);
