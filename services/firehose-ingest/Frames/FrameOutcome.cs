namespace Weir.FirehoseIngest.Frames;

/// <summary>
/// What became of a frame. The names are the values of a metric's label, so they must not
/// change.
/// </summary>
internal enum FrameOutcome
{
    /// <summary>The frame was turned into an event.</summary>
    Taken,

    /// <summary>The frame's account is not in the DID filter.</summary>
    Filtered,

    /// <summary>The frame is valid, but Weir has no use for it.</summary>
    Ignored,

    /// <summary>The frame is of a kind that Weir does not know.</summary>
    UnknownKind,

    /// <summary>The frame could not be decompressed or parsed, or lacks a required field.</summary>
    Malformed,

    /// <summary>The frame is over the size limit, before or after decompression.</summary>
    Oversized,
}
