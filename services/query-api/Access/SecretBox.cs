using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.Shared.Rpc;

namespace Weir.QueryApi.Access;

/// <summary>
/// Encrypts the secrets that Weir must be able to read again, with AES-GCM. ASP.NET Core's Data Protection keeps its
/// keys in the same database, so it would not protect a dump. This key comes from a setting.
/// </summary>
internal sealed class SecretBox(IOptions<AuthOptions> auth, IOptions<ServiceKeyOptions> service)
{
    private const int KeyBytes = 32;
    private const int NonceBytes = 12;
    private const int TagBytes = 16;

    private readonly byte[] _key = HKDF.DeriveKey(
        HashAlgorithmName.SHA256,
        Encoding.UTF8.GetBytes((auth.Value.EncryptionKey ?? service.Value.ServiceKey).Trim()),
        KeyBytes,
        info: "weir stored secrets"u8.ToArray());

    /// <param name="purpose">Says what the value is and whose, so that it cannot be opened as anything else.</param>
    public string Seal<T>(T value, string purpose)
    {
        var plain = JsonSerializer.SerializeToUtf8Bytes(value);
        var box = new byte[NonceBytes + TagBytes + plain.Length].AsSpan();
        RandomNumberGenerator.Fill(box[..NonceBytes]);

        using var aes = new AesGcm(_key, TagBytes);
        var tag = box.Slice(NonceBytes, TagBytes);
        aes.Encrypt(box[..NonceBytes], plain, box[(NonceBytes + TagBytes)..], tag, Encoding.UTF8.GetBytes(purpose));
        return Base64Url.EncodeToString(box);
    }

    /// <summary>Returns null if the text was not sealed for this purpose with this key.</summary>
    public T? Open<T>(string? sealedText, string purpose)
        where T : class
    {
        if (sealedText is null || !Base64Url.IsValid(sealedText, out var length) || length < NonceBytes + TagBytes)
        {
            return null;
        }

        var box = Base64Url.DecodeFromChars(sealedText).AsSpan();
        var plain = new byte[length - NonceBytes - TagBytes];
        try
        {
            using var aes = new AesGcm(_key, TagBytes);
            var tag = box.Slice(NonceBytes, TagBytes);
            aes.Decrypt(box[..NonceBytes], box[(NonceBytes + TagBytes)..], tag, plain, Encoding.UTF8.GetBytes(purpose));
            return JsonSerializer.Deserialize<T>(plain);
        }
        catch (AuthenticationTagMismatchException)
        {
            return null;
        }
    }
}
