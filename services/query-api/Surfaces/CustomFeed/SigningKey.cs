using System.Numerics;
using System.Security.Cryptography;
using NBitcoin.Secp256k1;
using SimpleBase;
using SHA256 = System.Security.Cryptography.SHA256;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>A Bluesky account's public key, on one of the two curves that atproto allows.</summary>
/// <param name="Algorithm">The JWT algorithm that the key signs with.</param>
/// <param name="Point">The compressed point: a byte that is 2 if y is even and 3 if it is odd, and then x.</param>
internal sealed record SigningKey(string Algorithm, byte[] Point)
{
    public const string Secp256k1 = "ES256K";
    public const string P256 = "ES256";

    private const int CoordinateBytes = 32;
    private const int MaxMultibaseLength = 64;

    // The field's prime and the constant b of the curve P-256, which is y² = x³ - 3x + b.
    private static readonly BigInteger P256Prime =
        ToNumber(Convert.FromHexString("FFFFFFFF00000001000000000000000000000000FFFFFFFFFFFFFFFFFFFFFFFF"));

    private static readonly BigInteger P256B =
        ToNumber(Convert.FromHexString("5AC635D8AA3A93E7B3EBBD55769886BC651D06B0CC53B0F63BCE3C3E27D2604B"));

    /// <summary>
    /// Reads a DID document's <c>publicKeyMultibase</c>. Returns null if it is not a key of either kind.
    /// </summary>
    public static SigningKey? Parse(string? multibase)
    {
        // The letter z says that base58 follows.
        Span<byte> buffer = stackalloc byte[MaxMultibaseLength];
        if (multibase is not (['z', ..] and { Length: < MaxMultibaseLength })
            || !Base58.Bitcoin.TryDecode(multibase.AsSpan(1), buffer, out var length))
        {
            return null;
        }

        // The first two bytes are the multicodec prefix, which names the curve.
        var algorithm = buffer[..length] switch
        {
            [0xE7, 0x01, 2 or 3, .. { Length: CoordinateBytes }] => Secp256k1,
            [0x80, 0x24, 2 or 3, .. { Length: CoordinateBytes }] => P256,
            _ => null,
        };
        return algorithm is null ? null : new SigningKey(algorithm, buffer[2..length].ToArray());
    }

    /// <summary>
    /// Checks a signature of 64 bytes, r and then s. A high s is accepted, as Bluesky accepts it in a JWT.
    /// </summary>
    public bool Verify(ReadOnlySpan<byte> message, ReadOnlySpan<byte> signature)
    {
        if (signature.Length != 2 * CoordinateBytes)
        {
            return false;
        }

        return Algorithm == Secp256k1 ? VerifyOnSecp256k1(message, signature) : VerifyOnP256(message, signature);
    }

    private static BigInteger ToNumber(ReadOnlySpan<byte> bytes) => new(bytes, isUnsigned: true, isBigEndian: true);

    private bool VerifyOnSecp256k1(ReadOnlySpan<byte> message, ReadOnlySpan<byte> signature)
    {
        if (!ECPubKey.TryCreate(Point, Context.Instance, out _, out var key)
            || !SecpECDSASignature.TryCreateFromCompact(signature, out var parsed))
        {
            return false;
        }

        // The library verifies only a low s. Negating a high one gives an equivalent signature.
        var lowS = parsed.s.IsHigh ? new SecpECDSASignature(parsed.r, parsed.s.Negate(), enforceCheck: true) : parsed;
        return key.SigVerify(lowS, SHA256.HashData(message));
    }

    private bool VerifyOnP256(ReadOnlySpan<byte> message, ReadOnlySpan<byte> signature)
    {
        try
        {
            using var key = ECDsa.Create(
                new ECParameters { Curve = ECCurve.NamedCurves.nistP256, Q = DecompressOnP256() });
            return key.VerifyData(message, signature, HashAlgorithmName.SHA256);
        }
        catch (CryptographicException)
        {
            // The point is not on the curve.
            return false;
        }
    }

    /// <summary>Works out y from x, because .NET takes only whole points.</summary>
    private ECPoint DecompressOnP256()
    {
        // The prime p is 3 modulo 4, so a square root of a number is its power (p + 1) / 4.
        var x = ToNumber(Point.AsSpan(1));
        var root = BigInteger.ModPow(BigInteger.Pow(x, 3) - (3 * x) + P256B, (P256Prime + 1) / 4, P256Prime);
        var yIsEven = Point[0] == 2;
        var y = (root.IsEven == yIsEven ? root : P256Prime - root).ToByteArray(isUnsigned: true, isBigEndian: true);
        return new ECPoint { X = Point[1..], Y = [.. new byte[CoordinateBytes - y.Length], .. y] };
    }
}
