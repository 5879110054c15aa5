using Weir.Shared.Atproto;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>
/// The Bluesky app's URLs name an account by its handle or by its DID. Only the AppView can tell that two of them are
/// one page, so it is asked in place of the page.
/// </summary>
internal sealed class BlueskyAddresses(XrpcClient bluesky)
{
    public const string Site = "bsky.app";

    /// <summary>Returns where a link that names a handle leads, and null for any other link.</summary>
    public async Task<FetchResult?> ResolveAsync(LinkIdentity link, CancellationToken cancellation)
    {
        if (link.Site != Site
            || new Uri(link.CanonicalUrl).AbsolutePath.Split('/') is not ["", "profile", var handle, .. var rest]
            || !Syntax.IsHandle(handle))
        {
            return null;
        }

        try
        {
            var did = await bluesky.ResolveHandleAsync(handle, cancellation);
            var page = LinkIdentity.Of(string.Join('/', [$"https://{Site}/profile", did, .. rest]));
            return page is null ? null : new FetchResult(FetchOutcome.Forwarded, page);
        }
        catch (XrpcException error)
        {
            return error.IsRefusal ? null : new FetchResult(FetchOutcome.Failed, link);
        }
    }
}
