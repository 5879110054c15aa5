using System.Collections.Immutable;
using System.Text;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>One Jetstream instance, and the ways in which it can misbehave.</summary>
public sealed class JetstreamHost
{
    internal const string V1Path = "/subscribe";
    internal const string V2Path = "/xrpc/network.bsky.jetstream.subscribeEvents";

    private const long SeqsPerHost = 10_000_000_000_000;

    private readonly Func<Uri> _url;
    private readonly Random _random;
    private ImmutableList<Subscriber> _subscribers = [];
    private long _furthestSeq;

    internal JetstreamHost(EventLog log, Func<Uri> url, int index, int seed) =>
        (Log, _url, SeqOffset, _random) = (log, url, index * SeqsPerHost, new Random(seed + index));

    public Uri V1 => new($"ws://{_url().Authority}{V1Path}");

    public Uri V2 => new($"ws://{_url().Authority}{V2Path}");

    public IReadOnlyList<Subscriber> Subscribers => _subscribers;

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

    /// <summary>The oldest event that can be replayed.</summary>
    internal (long Seq, long TimeUs) Floor { get; private set; }

    /// <summary>Set for a capture, which starts over unless the cursor is one of its own seqs.</summary>
    internal long? CaptureStart { get; set; }

    /// <summary>Cuts every connection, without a close frame.</summary>
    public void Disconnect() => _subscribers.ForEach(subscriber => subscriber.Disconnect());

    /// <summary>Sends nothing more on the open connections, and leaves them open.</summary>
    public void Stall() => _subscribers.ForEach(subscriber => subscriber.Stall());

    /// <summary>Makes every cursor so far too old: v2 refuses a seq and announces that it clamps a time, and v1 clamps silently.</summary>
    public void ForgetHistory() => Floor = (Log.LastSeq + 1, (Log.Snapshot().LastOrDefault()?.TimeUs ?? 0) + 1);

    /// <summary>Sends any text as a frame to those connected now, compressed for those who asked.</summary>
    public Task SendAsync(string frame) =>
        SendAsync(new Burst([new StreamEvent(EventKind.Raw, "") { Body = Encoding.UTF8.GetBytes(frame) }]));

    /// <summary>Sends a burst, unfiltered, to those connected now. Zero times only prepares it.</summary>
    public Task SendAsync(Burst burst, int times = 1) =>
        Task.WhenAll(_subscribers.Select(subscriber => subscriber.SendAsync(burst, times)));

    internal bool Roll(double chance)
    {
        lock (_random)
        {
            return chance > 0 && _random.NextDouble() < chance;
        }
    }

    /// <summary>Only an event that has never had its turn can cut, or a client that rewinds a little would never get further.</summary>
    internal bool CutsAt(StreamEvent change)
    {
        var isNew = change.Seq > _furthestSeq;
        _furthestSeq = Math.Max(_furthestSeq, change.Seq);
        return isNew && Roll(DisconnectRate);
    }

    internal void Add(Subscriber subscriber) => ImmutableInterlocked.Update(ref _subscribers, all => all.Add(subscriber));

    internal void Remove(Subscriber subscriber) => ImmutableInterlocked.Update(ref _subscribers, all => all.Remove(subscriber));
}
