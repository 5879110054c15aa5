using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Weir.Simulator.OAuth;

/// <summary>A JSON Web Token, in its parts.</summary>
internal sealed record Jwt(JsonNode Header, JsonNode Claims, byte[] Signed, byte[] Signature)
{
    public static Jwt? Parse(string? text)
    {
        try
        {
            return text?.Split('.') is [var header, var claims, var signature]
                ? new Jwt(
                    JsonNode.Parse(Base64Url.DecodeFromChars(header))!,
                    JsonNode.Parse(Base64Url.DecodeFromChars(claims))!,
                    Encoding.ASCII.GetBytes($"{header}.{claims}"),
                    Base64Url.DecodeFromChars(signature))
                : null;
        }
        catch (Exception error) when (error is FormatException or JsonException)
        {
            return null;
        }
    }

    /// <summary>Hashes as PKCE's challenge and DPoP's <c>ath</c> do.</summary>
    public static string Hash(string text) => Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(text)));

    public string? Claim(string name) => Claims[name]?.ToString();

    /// <param name="jwk">A public P-256 key.</param>
    public bool IsSignedBy(JsonNode? jwk)
    {
        if ((string?)Header["alg"] != "ES256" || jwk?["x"] is not { } x || jwk["y"] is not { } y
            || jwk["d"] is not null)
        {
            return false;
        }

        var point = new ECPoint { X = Base64Url.DecodeFromChars($"{x}"), Y = Base64Url.DecodeFromChars($"{y}") };
        using var key = ECDsa.Create(new ECParameters { Curve = ECCurve.NamedCurves.nistP256, Q = point });
        return key.VerifyData(Signed, Signature, HashAlgorithmName.SHA256);
    }
}
