using Weir.Contracts.Messages;

namespace Weir.FirehoseIngest.Frames;

/// <summary>
/// What became of a frame, with its event if the outcome is <see cref="FrameOutcome.Taken"/>.
/// </summary>
internal readonly record struct FrameResult(FrameOutcome Outcome, BusEvent? Event = null)
{
    public static FrameResult Filtered => new(FrameOutcome.Filtered);

    public static FrameResult Ignored => new(FrameOutcome.Ignored);

    public static FrameResult UnknownKind => new(FrameOutcome.UnknownKind);

    public static FrameResult Malformed => new(FrameOutcome.Malformed);

    public static FrameResult Taken(BusEvent busEvent) => new(FrameOutcome.Taken, busEvent);
}
