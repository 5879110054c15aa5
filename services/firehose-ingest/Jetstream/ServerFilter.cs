using System.Text.Json;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Spreads the filter over v1 sockets, each of which takes up to 10,000 DIDs.</summary>
internal static class ServerFilter
{
    public const int MaxDids = 10_000;

    /// <summary>Leaves room for the filter to grow, and for the hash to be uneven.</summary>
    private const int PlannedDids = 9000;

    /// <summary>To the server, an empty list means everyone.</summary>
    private const string Nobody = "did:web:nobody.invalid";

    public static int SocketsFor(int dids) => Math.Max(1, (dids + PlannedDids - 1) / PlannedDids);

    /// <summary>A DID keeps its socket while others come and go, so that none of its events falls between two.</summary>
    public static ILookup<int, string> Spread(IEnumerable<string> dids, int sockets) =>
        dids.ToLookup(did => (int)((uint)did.GetHashCode() % sockets));

    public static byte[] OptionsUpdate(IEnumerable<string> collections, IEnumerable<string> dids) => JsonSerializer.SerializeToUtf8Bytes(new
    {
        type = "options_update",
        payload = new { wantedCollections = collections, wantedDids = dids.DefaultIfEmpty(Nobody), maxMessageSizeBytes = 0 },
    });
}
