namespace Weir.FirehoseIngest.Jetstream;

/// <summary>A place in the stream: the last frame read.</summary>
/// <param name="Host">The host that numbered it. Empty when no frame has been read yet.</param>
/// <param name="Seq">Zero where the host tells none.</param>
internal readonly record struct Cursor(string Host, long Seq, DateTimeOffset Time)
{
    /// <summary>Hosts' clocks differ, and an old server reorders events where a replay meets the live stream.</summary>
    private static readonly TimeSpan TimeOverlap = TimeSpan.FromSeconds(5);

    /// <summary>About as many events as the whole network makes in two seconds.</summary>
    private const long SeqOverlap = 1000;

    public bool IsFromFrame => Host.Length > 0;

    /// <summary>Where a first run starts, so that nothing falls between its start and its first connection.</summary>
    public static Cursor StartingAt(DateTimeOffset time) => new("", 0, time);

    /// <summary>
    /// Only v2 is given a seq, and only its own. v1 would take a bad one in silence, and an old server would read it as a time.
    /// </summary>
    public bool ResumesBySeq(JetstreamHost host) => host.Wire == Wire.V2 && host.Root == Host && Seq > 0;

    /// <summary>The <c>cursor</c> parameter. It lies a little behind, since reading an event twice is harmless.</summary>
    public long ParameterFor(JetstreamHost host) =>
        ResumesBySeq(host)
            ? Math.Max(1, Seq - SeqOverlap)
            : (Time - TimeOverlap - DateTimeOffset.UnixEpoch).Ticks / TimeSpan.TicksPerMicrosecond;

    /// <summary>
    /// A server that honours the cursor starts at or before it. One that starts later has skipped events, and v1 does not say so.
    /// </summary>
    public bool IsSkippedBy(DateTimeOffset firstFrame) => IsFromFrame && firstFrame > Time;
}
