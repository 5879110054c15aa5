using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Weir.Simulator.Bluesky;

namespace Weir.QueryApi.Tests;

/// <summary>A simulated account with a new P-256 key.</summary>
internal sealed class Signer : IDisposable
{
    public const string ServiceDid = "did:web:weir.example";
    public const string Method = "app.bsky.feed.getFeedSkeleton";

    private readonly ECDsa _key = ECDsa.Create(ECCurve.NamedCurves.nistP256);

    public Signer(Account? account = null)
    {
        var point = _key.ExportParameters(includePrivateParameters: false).Q;
        Account = account ?? Rig.World.Bluesky.CreateAccount();
        Account.SigningKey = "z" + SimpleBase.Base58.Bitcoin.Encode([0x80, 0x24, (byte)(2 + (point.Y![^1] & 1)), .. point.X!]);
    }

    public Account Account { get; }

    public string Token(string changed = "jti", object? value = null)
    {
        var header = new Dictionary<string, object?> { ["typ"] = "JWT", ["alg"] = "ES256" };
        var claims = new Dictionary<string, object?>
        {
            ["iss"] = Account.Did,
            ["aud"] = ServiceDid,
            ["lxm"] = Method,
            ["exp"] = DateTimeOffset.UtcNow.ToUnixTimeSeconds() + 600,
        };
        (header.ContainsKey(changed) ? header : claims)[changed] = value;
        var signed = string.Join(
            '.', new[] { header, claims }.Select(part => Base64Url.EncodeToString(JsonSerializer.SerializeToUtf8Bytes(part))));
        return $"{signed}.{Base64Url.EncodeToString(_key.SignData(Encoding.ASCII.GetBytes(signed), HashAlgorithmName.SHA256))}";
    }

    public void Dispose() => _key.Dispose();
}
