namespace Weir.FirehoseIngest.Filter;

/// <summary>
/// Says that a DID is surely absent, from 256 KB that stay in the processor's cache. Nearly every frame's is, and finding that out
/// from a large table takes a trip to memory. Nothing is ever removed: a stale bit only costs that trip.
/// </summary>
internal sealed class Prefilter
{
    private const int Bits = 1 << 21;

    /// <summary>Enough to tell DIDs apart, since a <c>did:plc</c> ends in a hash.</summary>
    private const int CharactersRead = 8;

    private readonly uint[] _words = new uint[Bits / 32];

    public void Add(ReadOnlySpan<char> did)
    {
        var bit = BitOf(did);
        Interlocked.Or(ref _words[bit / 32], 1u << (int)(bit % 32));
    }

    public bool MayContain(ReadOnlySpan<char> did)
    {
        var bit = BitOf(did);
        return (_words[bit / 32] & (1u << (int)(bit % 32))) != 0;
    }

    private static uint BitOf(ReadOnlySpan<char> did)
    {
        var hash = 0u;
        foreach (var character in did[Math.Max(0, did.Length - CharactersRead)..])
        {
            hash = (hash * 33) + character;
        }

        return hash % Bits;
    }
}
