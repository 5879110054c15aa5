using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.QueryApi.Surfaces.CustomFeed;

/// <summary>
/// A JWT with which a Bluesky account vouches for one request, and whose claims are in order. Its signature is still
/// to be checked, with <see cref="IsSignedBy"/>.
/// </summary>
/// <param name="Issuer">The account's DID.</param>
internal sealed record ServiceJwt(string Issuer, string Algorithm, byte[] SignedBytes, byte[] Signature)
{
    private const int MaxLength = 8192;

    /// <param name="methods">The XRPC methods that the token may have been made for.</param>
    /// <exception cref="XrpcErrorException">It carries the error name that Bluesky's own check would give.</exception>
    public static ServiceJwt Read(
        string token, string serviceDid, IReadOnlyCollection<string> methods, DateTimeOffset now)
    {
        if (token.Length > MaxLength || token.Split('.') is not [var headerPart, var claimsPart, var signaturePart])
        {
            throw Malformed();
        }

        var header = DecodeJson(headerPart);
        var claims = DecodeJson(claimsPart);
        var algorithm = header.Text("alg");
        var expiry = claims.Member("exp");
        if (algorithm is not (SigningKey.Secp256k1 or SigningKey.P256)
            || expiry.ValueKind != JsonValueKind.Number
            || !expiry.TryGetDouble(out var expiresAt)
            || !Base64Url.IsValid(signaturePart))
        {
            throw Malformed();
        }

        var isSessionToken = header.Text("typ") is "at+jwt" or "refresh+jwt" or "dpop+jwt";
        var audience = claims.Text("aud");
        var isForThisService = audience == serviceDid || audience == $"{serviceDid}#bsky_fg";
        var issuer = claims.Text("iss") ?? "";
        Require(!isSessionToken, "BadJwtType", "A session's token is not a service JWT.");
        Require(header.Text("kid") is null or "#atproto", "BadJwt", "Only the #atproto key is accepted.");
        Require(expiresAt > now.ToUnixTimeSeconds(), "JwtExpired", "The token has expired.");
        Require(isForThisService, "BadJwtAudience", $"The token is not for {serviceDid}.");
        Require(methods.Contains(claims.Text("lxm")), "BadJwtLexiconMethod", "The token is not for this method.");
        Require(Syntax.IsDid(issuer), "BadJwtIss", "The token's issuer is not a DID.");

        var signedBytes = Encoding.ASCII.GetBytes($"{headerPart}.{claimsPart}");
        return new ServiceJwt(issuer, algorithm, signedBytes, Base64Url.DecodeFromChars(signaturePart));
    }

    public bool IsSignedBy(SigningKey? key) => key?.Algorithm == Algorithm && key.Verify(SignedBytes, Signature);

    private static void Require(bool condition, string error, string message)
    {
        if (!condition)
        {
            throw XrpcErrorException.Unauthorized(error, message);
        }
    }

    private static XrpcErrorException Malformed() =>
        XrpcErrorException.Unauthorized("BadJwt", "The token is not a service JWT.");

    private static JsonElement DecodeJson(string part)
    {
        try
        {
            return JsonElement.Parse(Base64Url.DecodeFromChars(part));
        }
        catch (Exception error) when (error is FormatException or JsonException)
        {
            throw Malformed();
        }
    }
}
