namespace Weir.FirehoseIngest.Jetstream;

/// <summary>What one receive on a <see cref="FrameSocket"/> has produced.</summary>
internal enum ReceiveStatus
{
    /// <summary>More of the message is still to come.</summary>
    Incomplete,

    /// <summary>A whole frame is ready to be read.</summary>
    Complete,

    /// <summary>
    /// The message has ended, and was discarded because it is over the size limit.
    /// </summary>
    Oversized,

    /// <summary>The message has ended, and could not be decompressed.</summary>
    Corrupt,
}
