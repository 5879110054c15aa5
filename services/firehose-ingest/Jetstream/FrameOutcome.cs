namespace Weir.FirehoseIngest.Jetstream;

/// <summary>What became of a frame. These are the values of a metric's label.</summary>
internal enum FrameOutcome
{
    /// <summary>It made an event.</summary>
    Taken,

    /// <summary>Its account is not in the filter.</summary>
    Filtered,

    /// <summary>Weir has no use for this record.</summary>
    Ignored,

    UnknownKind,
    Malformed,
    Oversized,
}
