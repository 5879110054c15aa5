using System.Text.Json;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>What one socket asks of a Jetstream host.</summary>
/// <param name="WaitsForDids">Whether the host sends nothing until it is told whose events are wanted.</param>
internal sealed record Subscription(IReadOnlyList<string> Collections, bool WaitsForDids = false)
{
    /// <summary>The most DIDs that a host filters one socket by.</summary>
    public const int MaxDids = 10_000;

    /// <summary>The host reads an empty list as "everyone", so nobody is sent as this DID.</summary>
    private const string PlaceholderDid = "did:web:nobody.invalid";

    /// <summary>Returns the v1 message that replaces a socket's filter.</summary>
    /// <param name="dids">The accounts whose events are wanted, or null for everyone's.</param>
    public byte[] UpdateFor(IEnumerable<string>? dids) => JsonSerializer.SerializeToUtf8Bytes(new
    {
        type = "options_update",
        payload = new
        {
            wantedCollections = Collections,
            wantedDids = dids?.DefaultIfEmpty(PlaceholderDid) ?? [],
            maxMessageSizeBytes = 0,
        },
    });
}
