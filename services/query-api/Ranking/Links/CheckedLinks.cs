using Grpc.Core;
using Weir.QueryApi.Indexing.Moderation;
using Weir.Shared.Atproto;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>
/// Ranks links for a digest or an alert. Those cannot be taken back as a page can, so the posts behind their links are
/// checked with the AppView first.
/// </summary>
internal sealed class CheckedLinks(TopLinks topLinks, ContentChecker checker)
{
    /// <summary>A check that removes a link lets another in, which must be checked in turn.</summary>
    private const int MaxRounds = 4;

    /// <param name="buildQuery">Is called again after a check has found something, since it may be a block.</param>
    /// <param name="needsCheck">Picks the links to check and to return. By default that is all of them.</param>
    /// <exception cref="RpcException">The AppView did not answer. The status is <c>UNAVAILABLE</c>.</exception>
    public async Task<List<Link>> FirstPageAsync(
        Func<Task<LinkQuery>> buildQuery, int size, CancellationToken cancellation, Func<Link, bool>? needsCheck = null)
    {
        for (var round = 1; ; round++)
        {
            var query = await buildQuery();
            var page = await topLinks.CountFirstPageAsync(query, size, cancellation);
            var links = (await topLinks.PresentAsync(page, query, cancellation)).Zip(page)
                .Where(pair => needsCheck?.Invoke(pair.First) ?? true)
                .ToList();
            if (!await CheckAsync([.. links.SelectMany(pair => pair.Second.AsShownTo(query.ViewerDid))], cancellation))
            {
                return links.ConvertAll(pair => pair.First);
            }

            if (round == MaxRounds)
            {
                throw RpcErrors.Of(StatusCode.Unavailable, "The links are still being checked. Try again.");
            }
        }
    }

    private async Task<bool> CheckAsync(ShownItem[] items, CancellationToken cancellation)
    {
        try
        {
            return await checker.CheckAsync(items, cancellation);
        }
        catch (XrpcException error)
        {
            throw RpcErrors.Of(StatusCode.Unavailable, $"The links could not be checked. {error.Message}");
        }
    }
}
