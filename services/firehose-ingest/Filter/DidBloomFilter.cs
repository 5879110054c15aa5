namespace Weir.FirehoseIngest.Filter;

/// <summary>
/// A Bloom filter with one hash function, which can tell that a DID is certainly not in the
/// DID filter. That is true of nearly every frame. Its 256 KB stay in the processor's cache,
/// whereas a search of the full table has to read main memory. DIDs are never removed, because
/// a stale bit only costs one such search.
/// </summary>
internal sealed class DidBloomFilter
{
    private const int BitCount = 1 << 21;
    private const int BitsPerWord = 32;

    /// <summary>
    /// A <c>did:plc</c> ends in a hash, so its last few characters are enough to tell DIDs
    /// apart.
    /// </summary>
    private const int HashedSuffixLength = 8;

    private readonly uint[] _words = new uint[BitCount / BitsPerWord];

    public void Add(ReadOnlySpan<char> did)
    {
        var bit = BitIndexOf(did);
        var mask = 1u << (int)(bit % BitsPerWord);
        Interlocked.Or(ref _words[bit / BitsPerWord], mask);
    }

    public bool MayContain(ReadOnlySpan<char> did)
    {
        var bit = BitIndexOf(did);
        var mask = 1u << (int)(bit % BitsPerWord);
        return (_words[bit / BitsPerWord] & mask) != 0;
    }

    private static uint BitIndexOf(ReadOnlySpan<char> did)
    {
        var hash = 0u;
        foreach (var character in did[Math.Max(0, did.Length - HashedSuffixLength)..])
        {
            hash = (hash * 33) + character;
        }

        return hash % BitCount;
    }
}
