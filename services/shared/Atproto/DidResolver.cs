using Microsoft.Extensions.Options;
using Weir.Shared.Outbound;
using Weir.Shared.Text;

namespace Weir.Shared.Atproto;

/// <summary>Fetches the document of a <c>did:plc</c> or <c>did:web</c>. It keeps no cache.</summary>
public sealed class DidResolver(XrpcClient client, AddressGuard guard, IOptions<BlueskyOptions> options)
{
    /// <exception cref="XrpcException">There is no such document, or it could not be fetched.</exception>
    public async Task<DidDocument> ResolveAsync(string did, CancellationToken cancellation)
    {
        var (url, chosenBy) = Locate(did)
            ?? throw new XrpcException($"{OutsideText.Quote(did)} is not a did:plc or did:web.", isRefusal: true);
        var document = DidDocument.Read(await client.GetAsync(url, chosenBy, cancellation));
        if (document?.Did != did)
        {
            throw new XrpcException($"{url.Authority} did not send the document of {did}.", isRefusal: false);
        }

        return document;
    }

    /// <exception cref="XrpcException">The document could not be had, or names no PDS.</exception>
    public async Task<Uri> PdsOfAsync(string did, CancellationToken cancellation) =>
        (await ResolveAsync(did, cancellation)).Pds ?? throw new XrpcException($"{did} has no PDS.", isRefusal: true);

    /// <summary>
    /// Returns where a DID's document is, and who chose that address, or null for any other kind of DID.
    /// </summary>
    private (Uri Url, ChosenBy ChosenBy)? Locate(string did)
    {
        if (!Syntax.IsDid(did) || did.Split(':') is not [_, var method, var id])
        {
            return null;
        }

        if (method == "plc")
        {
            return (new Uri($"{options.Value.Plc.AbsoluteUri.TrimEnd('/')}/{did}"), ChosenBy.Operator);
        }

        if (method == "web" && Syntax.IsHandle(id))
        {
            return (new Uri($"https://{id}/.well-known/did.json"), ChosenBy.Stranger);
        }

        // The specification allows a port, and plain HTTP, for localhost alone.
        if (method == "web"
            && guard.IsOffline
            && id.Split("%3A") is ["localhost", var port]
            && ushort.TryParse(port, out _))
        {
            return (new Uri($"http://localhost:{port}/.well-known/did.json"), ChosenBy.Stranger);
        }

        return null;
    }
}
