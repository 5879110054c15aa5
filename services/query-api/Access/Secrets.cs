using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;

namespace Weir.QueryApi.Access;

/// <summary>Makes secrets. Each is 256 random bits, so a plain SHA-256 of it is safe to store.</summary>
internal static class Secrets
{
    private const int Bytes = 32;

    public static string New() => Base64Url.EncodeToString(RandomNumberGenerator.GetBytes(Bytes));

    public static byte[] HashOf(string? secret) => SHA256.HashData(Encoding.UTF8.GetBytes(secret?.Trim() ?? ""));
}
