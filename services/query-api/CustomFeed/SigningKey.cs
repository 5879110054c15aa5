using System.Numerics;
using System.Security.Cryptography;
using NBitcoin.Secp256k1;
using SHA256 = System.Security.Cryptography.SHA256;

namespace Weir.QueryApi.CustomFeed;

/// <summary>An account's public key: a compressed point on secp256k1 (ES256K) or P-256 (ES256).</summary>
internal sealed record SigningKey(string Algorithm, byte[] Point)
{
    private const int CoordinateBytes = 32;

    private static readonly BigInteger P256Prime =
        Number(Convert.FromHexString("FFFFFFFF00000001000000000000000000000000FFFFFFFFFFFFFFFFFFFFFFFF"));
    private static readonly BigInteger P256B =
        Number(Convert.FromHexString("5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B"));

    /// <summary>Reads a <c>publicKeyMultibase</c>. Null when it is not a key of either kind.</summary>
    public static SigningKey? Parse(string? multibase)
    {
        Span<byte> bytes = stackalloc byte[64];
        return multibase is ['z', ..] and { Length: < 64 }
            && SimpleBase.Base58.Bitcoin.TryDecode(multibase.AsSpan(1), bytes, out var length)
            ? bytes[..length] switch
            {
                [0xE7, 0x01, 2 or 3, .. { Length: CoordinateBytes }] => new("ES256K", bytes[2..length].ToArray()),
                [0x80, 0x24, 2 or 3, .. { Length: CoordinateBytes }] => new("ES256", bytes[2..length].ToArray()),
                _ => null,
            }
            : null;
    }

    /// <summary>Checks 64 bytes of r and s. A high s is accepted, as Bluesky's own check of a JWT accepts it.</summary>
    public bool Signed(ReadOnlySpan<byte> message, ReadOnlySpan<byte> signature) =>
        signature.Length == 2 * CoordinateBytes
            && (Algorithm == "ES256K" ? SignedOnSecp256k1(message, signature) : SignedOnP256(message, signature));

    private bool SignedOnSecp256k1(ReadOnlySpan<byte> message, ReadOnlySpan<byte> signature) =>
        ECPubKey.TryCreate(Point, Context.Instance, out _, out var key)
        && SecpECDSASignature.TryCreateFromCompact(signature, out var parsed)
        && key.SigVerify(
            parsed.s.IsHigh ? new SecpECDSASignature(parsed.r, parsed.s.Negate(), enforceCheck: true) : parsed, SHA256.HashData(message));

    // .NET takes only whole points. The prime is 3 mod 4, so y is the (p + 1) / 4th power of x³ - 3x + b.
    private bool SignedOnP256(ReadOnlySpan<byte> message, ReadOnlySpan<byte> signature)
    {
        var x = Number(Point.AsSpan(1));
        var root = BigInteger.ModPow(BigInteger.Pow(x, 3) - (3 * x) + P256B, (P256Prime + 1) / 4, P256Prime);
        var y = (root.IsEven == (Point[0] == 2) ? root : P256Prime - root).ToByteArray(isUnsigned: true, isBigEndian: true);
        try
        {
            using var key = ECDsa.Create(new ECParameters
            {
                Curve = ECCurve.NamedCurves.nistP256,
                Q = new ECPoint { X = Point[1..], Y = [.. new byte[CoordinateBytes - y.Length], .. y] },
            });
            return key.VerifyData(message, signature, HashAlgorithmName.SHA256);
        }
        catch (CryptographicException)
        {
            // The point is not on the curve.
            return false;
        }
    }

    private static BigInteger Number(ReadOnlySpan<byte> bytes) => new(bytes, isUnsigned: true, isBigEndian: true);
}
