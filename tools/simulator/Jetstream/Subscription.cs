using System.Globalization;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Jetstream;

/// <summary>A request to subscribe, checked as the real server checks it.</summary>
internal sealed record Subscription(Wire Wire, EventFilter Filter, byte[]? Dictionary, bool AwaitsHello, long StartSeq, StreamEvent? Notice)
{
    private const long FirstTimeCursor = 1_000_000_000_000_000;

    /// <exception cref="SubscriptionRefusedException">The server would answer 400.</exception>
    public static Subscription Parse(HttpRequest request, JetstreamHost host, Wire wire)
    {
        var query = request.Query;
        if (wire == Wire.V2 && query.Keys.FirstOrDefault(key => key is "wantedCollections" or "wantedDids" or "compress") is { } v1Name)
        {
            throw new SubscriptionRefusedException("InvalidRequest", $"{v1Name} belongs to /subscribe");
        }

        var filter = wire == Wire.V2
            ? new EventFilter(All("collections"), All("dids").ToHashSet(), All("kinds"))
            : new EventFilter(All("wantedCollections"), All("wantedDids").ToHashSet(), []);
        if (filter.Problem() is { } problem)
        {
            throw new SubscriptionRefusedException("InvalidRequest", problem);
        }

        var (start, notice) = Start(query["cursor"], host, wire);
        var awaitsHello = wire != Wire.V2 && query["requireHello"] == "true";
        return new Subscription(wire, filter, DictionaryFor(request, host, wire), awaitsHello, start, notice);

        string[] All(string name) => [.. query[name].OfType<string>()];
    }

    private static byte[]? DictionaryFor(HttpRequest request, JetstreamHost host, Wire wire)
    {
        if (wire != Wire.V2)
        {
            return request.Query["compress"] == "true" || request.Headers["Socket-Encoding"] == "zstd" ? ZstdDictionaries.V1 : null;
        }

        return (string?)request.Query["zstdDictionary"] switch
        {
            null => null,
            var id when id == host.DictionaryId.ToString(CultureInfo.InvariantCulture) => ZstdDictionaries.V2(host.DictionaryId),
            _ => throw new SubscriptionRefusedException("UnknownZstdDictionary", $"the current dictionary is {host.DictionaryId}"),
        };
    }

    private static (long Seq, StreamEvent? Notice) Start(string? text, JetstreamHost host, Wire wire)
    {
        var (cursor, live) = (0L, host.Log.LastSeq + 1);
        if (text is not null && !long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out cursor))
        {
            throw new SubscriptionRefusedException("InvalidRequest", "cursor must be a non-negative integer");
        }

        if (host.CaptureStart is { } first)
        {
            return (cursor >= first && cursor < live ? cursor : first, null);
        }

        if (text is null)
        {
            return (live, null);
        }

        if (cursor >= FirstTimeCursor || wire == Wire.LegacyV1)
        {
            return cursor < host.Floor.TimeUs
                ? (host.Floor.Seq, Frames.Info("OutdatedCursor", $"resuming from seq {host.Floor.Seq + host.SeqOffset}"))
                : (host.Log.SeqAt(cursor), null);
        }

        return (cursor - host.SeqOffset) switch
        {
            var seq when seq > live => (live, Frames.Info("FutureCursor", "starting at the live tip")),
            var seq when seq >= host.Floor.Seq => (seq, null),
            _ when wire == Wire.V1 => (host.Floor.Seq, null),
            _ => throw new SubscriptionRefusedException("CursorTooOld", $"the oldest seq is {host.Floor.Seq + host.SeqOffset}"),
        };
    }
}

internal sealed class SubscriptionRefusedException(string error, string message) : Exception(message)
{
    public string Error => error;
}
