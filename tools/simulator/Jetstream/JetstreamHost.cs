using System.Collections.Immutable;
using System.Text;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>
/// One simulated Jetstream server. A test sets its properties and calls its methods to make it
/// misbehave.
/// </summary>
public sealed class JetstreamHost
{
    internal const string V1Path = "/subscribe";
    internal const string V2Path = "/xrpc/network.bsky.jetstream.subscribeEvents";

    /// <summary>
    /// The hosts' sequence numbers are this far apart, so that one host's cursor is useless at
    /// another.
    /// </summary>
    private const long SeqsPerHost = 10_000_000_000_000;

    private readonly Func<Uri> _url;
    private readonly Random _random;
    private ImmutableList<Subscriber> _subscribers = [];
    private long _furthestSeq;

    internal JetstreamHost(EventLog log, Func<Uri> url, int index, int seed)
    {
        Log = log;
        SeqOffset = index * SeqsPerHost;
        _url = url;
        _random = new Random(seed + index);
    }

    public Uri V1 => new($"ws://{_url().Authority}{V1Path}");

    public Uri V2 => new($"ws://{_url().Authority}{V2Path}");

    /// <summary>The open sockets, apart from <see cref="LikeSubscribers"/>.</summary>
    public IReadOnlyList<Subscriber> Subscribers => _subscribers.RemoveAll(WantsOnlyLikes);

    /// <summary>The open sockets that ask for nothing but likes.</summary>
    public IReadOnlyList<Subscriber> LikeSubscribers => _subscribers.FindAll(WantsOnlyLikes);

    /// <summary>The most events a second that one socket is sent, or null for no limit.</summary>
    public double? MaxEventsPerSecond { get; set; }

    /// <summary>Chooses events in place of which the connection is cut.</summary>
    public Func<StreamEvent, bool>? CutsAt { get; set; }

    /// <summary>Acts as an old server: v1 only, with time cursors only.</summary>
    public bool Legacy { get; set; }

    /// <summary>Answers new connections with 503.</summary>
    public bool Down { get; set; }

    /// <summary>The chance that an event is sent twice.</summary>
    public double DuplicateRate { get; set; }

    /// <summary>The chance that an event changes places with the next.</summary>
    public double ReorderRate { get; set; }

    /// <summary>The chance that the connection is cut in place of an event.</summary>
    public double DisconnectRate { get; set; }

    /// <summary>The id of the v2 dictionary. Changing it retires the old one; open connections keep theirs.</summary>
    public int DictionaryId { get; set; } = 20260811;

    /// <summary>The seq of the newest event, as this host numbers it.</summary>
    public long LastSeq => Log.LastSeq + SeqOffset;

    internal EventLog Log { get; }

    internal long SeqOffset { get; }

    /// <summary>The lowest seq that a cursor may name, without this host's offset.</summary>
    internal long OldestSeq { get; private set; }

    /// <summary>The earliest time that a cursor may name, in Unix microseconds.</summary>
    internal long OldestTimeUs { get; private set; }

    /// <summary>
    /// The first seq of the capture that is being replayed, if any. A subscriber gets the whole
    /// capture unless its cursor lies inside it.
    /// </summary>
    internal long? CaptureStart { get; set; }

    /// <summary>Cuts every connection, without a close frame.</summary>
    public void Disconnect() => _subscribers.ForEach(subscriber => subscriber.Disconnect());

    /// <summary>Sends nothing more on the open connections, and leaves them open.</summary>
    public void Stall() => _subscribers.ForEach(subscriber => subscriber.Stall());

    /// <summary>
    /// Makes every cursor so far too old. The v2 wire then refuses a seq, and announces that it
    /// skips ahead from a time. The v1 wire skips ahead silently.
    /// </summary>
    public void ForgetHistory()
    {
        var lastTimeUs = Log.Snapshot().LastOrDefault()?.TimeUs ?? 0;
        OldestSeq = Log.LastSeq + 1;
        OldestTimeUs = lastTimeUs + 1;
    }

    /// <summary>
    /// Sends any text as a frame to the current subscribers. It is compressed for those who
    /// asked for that.
    /// </summary>
    public Task SendAsync(string frame) =>
        SendAsync(new Burst([new StreamEvent(EventKind.Raw, "") { Body = Encoding.UTF8.GetBytes(frame) }]));

    /// <summary>
    /// Sends a burst to the current subscribers, ignoring their filters. With zero times, it
    /// only encodes the burst.
    /// </summary>
    public Task SendAsync(Burst burst, int times = 1) =>
        Task.WhenAll(Subscribers.Select(subscriber => subscriber.SendAsync(burst, times)));

    internal bool ShouldDuplicate() => HappensWithChance(DuplicateRate);

    internal bool ShouldReorder() => HappensWithChance(ReorderRate);

    /// <summary>
    /// Decides whether to cut the connection in place of sending an event. Each event gets one
    /// chance to do so. Otherwise a client that rewinds a little at each reconnection might
    /// never get further.
    /// </summary>
    internal bool ShouldDisconnectAt(StreamEvent change)
    {
        var isNew = change.Seq > _furthestSeq;
        _furthestSeq = Math.Max(_furthestSeq, change.Seq);
        return CutsAt?.Invoke(change) == true || (isNew && HappensWithChance(DisconnectRate));
    }

    internal void Add(Subscriber subscriber) =>
        ImmutableInterlocked.Update(ref _subscribers, all => all.Add(subscriber));

    internal void Remove(Subscriber subscriber) =>
        ImmutableInterlocked.Update(ref _subscribers, all => all.Remove(subscriber));

    private static bool WantsOnlyLikes(Subscriber subscriber) => subscriber.Filter.Collections is [Collections.Like];

    private bool HappensWithChance(double chance)
    {
        lock (_random)
        {
            return chance > 0 && _random.NextDouble() < chance;
        }
    }
}
