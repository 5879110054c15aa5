using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace Weir.Shared.Storage;

/// <summary>
/// The compact key of a DID, an AT-URI, a link or any other name: the first 8 bytes of its SHA-256. Every service derives the same
/// key with no look-up. Among ten million names, the chance that any two share one is 3 in a million. Stored data depends on this.
/// </summary>
public static class NameId
{
    public static long Of(string name)
    {
        var room = Encoding.UTF8.GetMaxByteCount(name.Length);
        var utf8 = room <= 1024 ? stackalloc byte[room] : new byte[room];
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(utf8[..Encoding.UTF8.GetBytes(name, utf8)], hash);
        return BinaryPrimitives.ReadInt64BigEndian(hash);
    }
}
