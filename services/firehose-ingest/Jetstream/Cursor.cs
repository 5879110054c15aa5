namespace Weir.FirehoseIngest.Jetstream;

/// <summary>A position in the stream, which is normally that of the last frame read.</summary>
/// <param name="Host">
/// The root URL of the host that sent the frame, or null if no frame has been read yet.
/// </param>
/// <param name="Seq">The frame's sequence number on that host, or null if there is none.</param>
internal readonly record struct Cursor(string? Host, long? Seq, DateTimeOffset Time)
{
    /// <summary>This is about as many events as the whole network makes in two seconds.</summary>
    private const long SeqOverlap = 1000;

    /// <summary>
    /// Hosts' clocks differ, and an old server reorders events where a replay meets the live
    /// stream.
    /// </summary>
    private static readonly TimeSpan TimeOverlap = TimeSpan.FromSeconds(5);

    public bool IsFromFrame => Host is not null;

    /// <summary>Returns the cursor of a first run, which has read no frame yet.</summary>
    public static Cursor StartingAt(DateTimeOffset time) => new(Host: null, Seq: null, time);

    /// <summary>
    /// A sequence number is valid only on the host that gave it, and is sent only over v2.
    /// Over v1, a server accepts a bad one without complaint, and an old server would read it
    /// as a time.
    /// </summary>
    public bool CanResumeBySeq(JetstreamHost host) =>
        host.Protocol == JetstreamProtocol.V2 && host.Root == Host && Seq > 0;

    /// <summary>
    /// Returns the value of the subscription's <c>cursor</c> parameter: a sequence number or
    /// Unix microseconds. It lies a little behind this position, because reading an event
    /// twice is harmless.
    /// </summary>
    public long ToQueryValue(JetstreamHost host)
    {
        if (Seq is { } seq && CanResumeBySeq(host))
        {
            return Math.Max(1, seq - SeqOverlap);
        }

        var sinceEpoch = Time - TimeOverlap - DateTimeOffset.UnixEpoch;
        return sinceEpoch.Ticks / TimeSpan.TicksPerMicrosecond;
    }

    /// <summary>
    /// A server that honours the cursor starts at or before it. One that starts later has
    /// skipped events, which v1 does not report in any other way.
    /// </summary>
    public bool HasGapBefore(DateTimeOffset firstFrameTime) => IsFromFrame && firstFrameTime > Time;
}
