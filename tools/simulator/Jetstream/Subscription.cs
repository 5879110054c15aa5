using System.Globalization;

namespace Weir.Simulator.Jetstream;

/// <summary>A client's request to subscribe, checked as the real server checks it.</summary>
/// <param name="Dictionary">The zstd dictionary, or null if the client wants no compression.</param>
/// <param name="WaitsForFirstUpdate">Whether events are held back until the client has sent its filter.</param>
internal sealed record Subscription(
    Wire Wire,
    EventFilter Filter,
    byte[]? Dictionary,
    bool WaitsForFirstUpdate,
    StartPosition Start)
{
    /// <exception cref="SubscriptionRefusedException">The server would answer 400.</exception>
    public static Subscription Parse(HttpRequest request, JetstreamHost host, Wire wire)
    {
        var query = request.Query;
        var filter = wire == Wire.V2 ? ParseV2Filter(query) : ParseV1Filter(query);
        if (filter.FindError() is { } error)
        {
            throw new SubscriptionRefusedException("InvalidRequest", error);
        }

        var start = StartPosition.FromCursor(query["cursor"], host, wire);
        var dictionary = wire == Wire.V2 ? V2Dictionary(query, host) : V1Dictionary(request);
        var waitsForFirstUpdate = wire != Wire.V2 && query["requireHello"] == "true";
        return new Subscription(wire, filter, dictionary, waitsForFirstUpdate, start);
    }

    private static EventFilter ParseV1Filter(IQueryCollection query) =>
        new(ValuesOf(query, "wantedCollections"), ValuesOf(query, "wantedDids").ToHashSet(), Kinds: []);

    private static EventFilter ParseV2Filter(IQueryCollection query)
    {
        var v1Parameter = query.Keys.FirstOrDefault(key => key is "wantedCollections" or "wantedDids" or "compress");
        if (v1Parameter is not null)
        {
            throw new SubscriptionRefusedException("InvalidRequest", $"{v1Parameter} belongs to /subscribe");
        }

        return new EventFilter(
            ValuesOf(query, "collections"), ValuesOf(query, "dids").ToHashSet(), ValuesOf(query, "kinds"));
    }

    private static string[] ValuesOf(IQueryCollection query, string name) => query[name].OfType<string>().ToArray();

    private static byte[]? V1Dictionary(HttpRequest request)
    {
        var wantsCompression = request.Query["compress"] == "true" || request.Headers["Socket-Encoding"] == "zstd";
        return wantsCompression ? ZstdDictionaries.V1 : null;
    }

    private static byte[]? V2Dictionary(IQueryCollection query, JetstreamHost host)
    {
        string? id = query["zstdDictionary"];
        if (id is null)
        {
            return null;
        }

        if (id != host.DictionaryId.ToString(CultureInfo.InvariantCulture))
        {
            throw new SubscriptionRefusedException(
                "UnknownZstdDictionary", $"the current dictionary is {host.DictionaryId}");
        }

        return ZstdDictionaries.V2(host.DictionaryId);
    }
}
