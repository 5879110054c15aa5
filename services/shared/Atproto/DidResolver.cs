using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.Shared.Outbound;
using Weir.Shared.Text;

namespace Weir.Shared.Atproto;

/// <param name="Handle">The handle that the account claims. It is not checked against DNS.</param>
/// <param name="SigningKey">The <c>#atproto</c> key's <c>publicKeyMultibase</c>.</param>
public sealed record DidDocument(string Did, string? Handle, Uri? Pds, string? SigningKey)
{
    /// <summary>Null when the JSON is not a DID document.</summary>
    public static DidDocument? Read(JsonElement json)
    {
        if (json.Text("id") is not { } did || !Syntax.IsDid(did))
        {
            return null;
        }

        var handle = json.Items("alsoKnownAs").Select(name => AtUri.Parse(name.AsText())?.Authority).FirstOrDefault(Syntax.IsHandle);
        var pds = OutsideText.HttpUrl(Named("service", "#atproto_pds").Text("serviceEndpoint"));
        return new(
            did,
            handle?.ToLowerInvariant(),
            pds is null ? null : new(pds),
            Named("verificationMethod", "#atproto").Text("publicKeyMultibase"));

        JsonElement Named(string list, string fragment) =>
            json.Items(list).FirstOrDefault(entry => entry.Text("id") is { } id && (id == fragment || id == did + fragment));
    }
}

/// <summary>Fetches the document of a <c>did:plc</c> or <c>did:web</c>. It keeps no cache.</summary>
public sealed class DidResolver(XrpcClient client, AddressGuard guard, IOptions<BlueskyOptions> options)
{
    /// <exception cref="XrpcException">There is no such document, or it could not be fetched.</exception>
    public async Task<DidDocument> ResolveAsync(string did, CancellationToken cancellation)
    {
        var (url, chosenBy) = Locate(did)
            ?? throw new XrpcException($"{OutsideText.Quote(did)} is not a did:plc or did:web.", isRefusal: true);
        return DidDocument.Read(await client.GetAsync(url, chosenBy, cancellation)) is { } document && document.Did == did
            ? document
            : throw new XrpcException($"{url.Authority} did not send the document of {did}.", isRefusal: false);
    }

    /// <exception cref="XrpcException">The document could not be had, or names no PDS.</exception>
    public async Task<Uri> PdsOfAsync(string did, CancellationToken cancellation) =>
        (await ResolveAsync(did, cancellation)).Pds ?? throw new XrpcException($"{did} has no PDS.", isRefusal: true);

    private (Uri Url, ChosenBy ChosenBy)? Locate(string did) => (Syntax.IsDid(did) ? did.Split(':') : []) switch
    {
        [_, "plc", _] => (new Uri($"{options.Value.Plc.AbsoluteUri.TrimEnd('/')}/{did}"), ChosenBy.Operator),
        [_, "web", var host] when Syntax.IsHandle(host) => (new Uri($"https://{host}/.well-known/did.json"), ChosenBy.Stranger),

        // The specification allows a port, and plain HTTP, for localhost alone.
        [_, "web", var host] when guard.IsOffline && host.Split("%3A") is ["localhost", var port] && ushort.TryParse(port, out _) =>
            (new Uri($"http://localhost:{port}/.well-known/did.json"), ChosenBy.Stranger),
        _ => null,
    };
}
