using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace Weir.Shared.Ids;

/// <summary>
/// Turns a name, such as a DID, an AT-URI or a canonical URL, into a compact key: the first 8 bytes of its SHA-256.
/// Every service derives the same key without a look-up. Among ten million names, the chance that any two share a key
/// is 3 in a million. Stored data depends on this function, so it must never change.
/// </summary>
public static class NameId
{
    private const int MaxStackBytes = 1024;

    public static long Of(string name)
    {
        var maxBytes = Encoding.UTF8.GetMaxByteCount(name.Length);
        var utf8 = maxBytes <= MaxStackBytes ? stackalloc byte[maxBytes] : new byte[maxBytes];
        var length = Encoding.UTF8.GetBytes(name, utf8);

        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(utf8[..length], hash);
        return BinaryPrimitives.ReadInt64BigEndian(hash);
    }
}
