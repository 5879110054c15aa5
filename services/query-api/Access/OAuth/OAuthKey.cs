using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace Weir.QueryApi.Access.OAuth;

/// <summary>A P-256 key that signs DPoP proofs or client assertions.</summary>
/// <remarks>It is a class and not a record, so that no <c>ToString</c> can put it into a log.</remarks>
internal sealed class OAuthKey(byte[] pkcs8)
{
    private static readonly JsonWebTokenHandler Jwts = new() { SetDefaultTimesOnTokenCreation = false };

    public byte[] Pkcs8 { get; } = pkcs8;

    public static OAuthKey Generate()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        return new OAuthKey(key.ExportPkcs8PrivateKey());
    }

    /// <summary>Returns the public half as a JSON Web Key.</summary>
    public Dictionary<string, object> PublicJwk()
    {
        using var key = Load();
        var point = key.ExportParameters(includePrivateParameters: false).Q;
        return new Dictionary<string, object>
        {
            ["crv"] = "P-256",
            ["kty"] = "EC",
            ["x"] = Base64Url.EncodeToString(point.X),
            ["y"] = Base64Url.EncodeToString(point.Y),
        };
    }

    /// <summary>Returns the thumbprint of RFC 7638, for which the members above are in the right order.</summary>
    public string Thumbprint() =>
        Base64Url.EncodeToString(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(PublicJwk())));

    /// <param name="type">The header's <c>typ</c>.</param>
    /// <param name="claims">A new <c>jti</c> is added to them.</param>
    public string Sign(string type, Dictionary<string, object> claims, bool embedsKey)
    {
        using var key = Load();
        var securityKey = new ECDsaSecurityKey(key)
        {
            KeyId = embedsKey ? null : Thumbprint(),

            // The default factory would cache a signer, and go on using it after the key is disposed.
            CryptoProviderFactory = new CryptoProviderFactory { CacheSignatureProviders = false },
        };
        return Jwts.CreateToken(new SecurityTokenDescriptor
        {
            TokenType = type,
            Claims = new Dictionary<string, object>(claims) { ["jti"] = Secrets.New() },
            AdditionalHeaderClaims = embedsKey ? new Dictionary<string, object> { ["jwk"] = PublicJwk() } : null,
            SigningCredentials = new SigningCredentials(securityKey, SecurityAlgorithms.EcdsaSha256),
        });
    }

    private ECDsa Load()
    {
        var key = ECDsa.Create();
        key.ImportPkcs8PrivateKey(Pkcs8, out _);
        return key;
    }
}
