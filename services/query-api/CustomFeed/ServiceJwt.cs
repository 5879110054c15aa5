using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using Weir.Shared.Atproto;
using Weir.Shared.Text;

namespace Weir.QueryApi.CustomFeed;

/// <summary>A service JWT whose claims are in order. Its signature is still to be checked against its issuer's key.</summary>
internal sealed record ServiceJwt(string Issuer, string Algorithm, byte[] Signed, byte[] Signature)
{
    private const int MaxLength = 8192;

    /// <param name="methods">The methods that the token may have been made for.</param>
    /// <exception cref="RefusalException">With the error name that Bluesky's own check gives.</exception>
    public static ServiceJwt Read(string token, string serviceDid, IReadOnlyCollection<string> methods, DateTimeOffset now)
    {
        if (token.Length > MaxLength || token.Split('.') is not [var head, var body, var tail]
            || Json(head) is not { } header || Json(body) is not { } claims || !Base64Url.IsValid(tail)
            || header.Text("alg") is not (("ES256K" or "ES256") and var algorithm)
            || claims.Member("exp") is not { ValueKind: JsonValueKind.Number } expiry || !expiry.TryGetDouble(out var expiresAt))
        {
            throw RefusalException.Unauthorized("BadJwt", "The token is not a service JWT.");
        }

        (bool IsWrong, string Error, string Message)[] checks =
        [
            (header.Text("typ") is "at+jwt" or "refresh+jwt" or "dpop+jwt", "BadJwtType", "A session's token is not a service JWT."),
            (header.Text("kid") is not (null or "#atproto"), "BadJwt", "Only the #atproto key is accepted."),
            (expiresAt <= now.ToUnixTimeSeconds(), "JwtExpired", "The token has expired."),
            (claims.Text("aud") != serviceDid && claims.Text("aud") != $"{serviceDid}#bsky_fg",
                "BadJwtAudience", $"The token is not for {serviceDid}."),
            (!methods.Contains(claims.Text("lxm")), "BadJwtLexiconMethod", "The token is not for this method."),
            (!Syntax.IsDid(claims.Text("iss")), "BadJwtIss", "The token's issuer is not a DID."),
        ];
        return Array.Find(checks, check => check.IsWrong) is { IsWrong: true } failed
            ? throw RefusalException.Unauthorized(failed.Error, failed.Message)
            : new(claims.Text("iss")!, algorithm, Encoding.ASCII.GetBytes($"{head}.{body}"), Base64Url.DecodeFromChars(tail));
    }

    public bool IsSignedBy(SigningKey? key) => key?.Algorithm == Algorithm && key.Signed(Signed, Signature);

    private static JsonElement? Json(string part)
    {
        try
        {
            return JsonElement.Parse(Base64Url.DecodeFromChars(part));
        }
        catch (Exception error) when (error is FormatException or JsonException)
        {
            return null;
        }
    }
}
