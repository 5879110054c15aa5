namespace Weir.Simulator.Replay;

/// <summary>
/// The text of one frame in a capture, and the number of the line that it starts on.
/// </summary>
internal readonly record struct FrameText(int LineNumber, string Text);
