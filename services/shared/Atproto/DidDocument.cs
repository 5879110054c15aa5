using System.Text.Json;
using Weir.Shared.Text;

namespace Weir.Shared.Atproto;

/// <summary>The parts of an account's DID document that Weir uses.</summary>
/// <param name="Handle">The handle that the account claims. It is not checked against DNS.</param>
/// <param name="SigningKey">The <c>#atproto</c> key's <c>publicKeyMultibase</c>.</param>
public sealed record DidDocument(string Did, string? Handle, Uri? Pds, string? SigningKey)
{
    /// <summary>Returns null when the JSON is not a DID document.</summary>
    public static DidDocument? Read(JsonElement json)
    {
        if (json.Text("id") is not { } did || !Syntax.IsDid(did))
        {
            return null;
        }

        var handle = json.Items("alsoKnownAs")
            .Select(name => AtUri.Parse(name.AsText())?.Authority)
            .FirstOrDefault(Syntax.IsHandle);
        var pds = OutsideText.HttpUrl(Named("service", "#atproto_pds").Text("serviceEndpoint"));
        return new DidDocument(
            did,
            handle?.ToLowerInvariant(),
            pds is null ? null : new Uri(pds),
            Named("verificationMethod", "#atproto").Text("publicKeyMultibase"));

        JsonElement Named(string list, string fragment) =>
            json.Items(list)
                .FirstOrDefault(entry => entry.Text("id") is { } id && (id == fragment || id == did + fragment));
    }
}
