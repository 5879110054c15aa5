using System.Globalization;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>
/// Where in the event log a subscription starts, which follows from the client's cursor.
/// </summary>
/// <param name="Notice">What a v2 client is told if this is not where it asked to start.</param>
internal sealed record StartPosition(long Seq, StreamEvent? Notice = null)
{
    /// <summary>
    /// A cursor from this value up is a time in microseconds. A lower one is a seq.
    /// </summary>
    private const long FirstTimeCursor = 1_000_000_000_000_000;

    /// <exception cref="SubscriptionRefusedException">The cursor is malformed or too old.</exception>
    public static StartPosition FromCursor(string? text, JetstreamHost host, Wire wire)
    {
        var cursor = ParseCursor(text);
        var liveSeq = host.Log.LastSeq + 1;
        if (host.CaptureStart is { } captureStart)
        {
            return cursor >= captureStart && cursor < liveSeq
                ? new StartPosition(cursor.Value)
                : new StartPosition(captureStart);
        }

        if (cursor is null)
        {
            return new StartPosition(liveSeq);
        }

        if (cursor >= FirstTimeCursor || wire == Wire.LegacyV1)
        {
            return FromTime(cursor.Value, host);
        }

        return FromSeq(cursor.Value - host.SeqOffset, liveSeq, host, wire);
    }

    private static long? ParseCursor(string? text)
    {
        if (text is null)
        {
            return null;
        }

        if (!long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var cursor))
        {
            throw new SubscriptionRefusedException("InvalidRequest", "cursor must be a non-negative integer");
        }

        return cursor;
    }

    private static StartPosition FromTime(long timeUs, JetstreamHost host)
    {
        if (timeUs >= host.OldestTimeUs)
        {
            return new StartPosition(host.Log.SeqAt(timeUs));
        }

        var notice = Frames.Info("OutdatedCursor", $"resuming from seq {host.OldestSeq + host.SeqOffset}");
        return new StartPosition(host.OldestSeq, notice);
    }

    private static StartPosition FromSeq(long seq, long liveSeq, JetstreamHost host, Wire wire)
    {
        if (seq > liveSeq)
        {
            return new StartPosition(liveSeq, Frames.Info("FutureCursor", "starting at the live tip"));
        }

        if (seq >= host.OldestSeq)
        {
            return new StartPosition(seq);
        }

        if (wire == Wire.V1)
        {
            return new StartPosition(host.OldestSeq);
        }

        throw new SubscriptionRefusedException("CursorTooOld", $"the oldest seq is {host.OldestSeq + host.SeqOffset}");
    }
}
