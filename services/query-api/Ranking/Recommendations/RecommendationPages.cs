using Google.Protobuf.WellKnownTypes;
using Weir.Internal.V1;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Ranking.Graph;
using Weir.QueryApi.Ranking.Links;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>
/// Cuts pages from a ranking of recommendations. Each item is judged again as its page is cut, now with its text and
/// its card, and because a block may have come since the first page.
/// </summary>
internal sealed class RecommendationPages(
    CandidateService.CandidateServiceClient crawler, LinkCards cards, LinkShares shares, ProfileDirectory profiles)
{
    /// <summary>Returns the page that begins at <paramref name="start"/>, and where the next one begins.</summary>
    public async Task<(List<Recommendation> Items, int Next)> CutAsync(
        RankedItem[] ranking, int start, int size, RankingRun run, CancellationToken cancellation)
    {
        List<Recommendation> page = [];
        var next = start;
        while (page.Count < size && next < ranking.Length)
        {
            var batch = ranking[next..Math.Min(ranking.Length, next + size)];
            var nodes = await crawler.DescribeAsync(batch.SelectMany(NodesOf), run.Viewer, cancellation);
            var links = await cards.FindAsync(nodes.Values.Select(UrlOf), run.Audience, cancellation);
            var excluded = await FindExcludedLinksAsync(batch, nodes, links, run, cancellation);

            for (var index = 0; index < batch.Length && page.Count < size; index++, next++)
            {
                var item = batch[index];
                if (!nodes.TryGetValue(item.Id, out var node))
                {
                    continue;
                }

                var link = links.GetValueOrDefault(UrlOf(node));
                if (!excluded.Contains(item.Id) && IsAllowed(item, node, link, run))
                {
                    var addedBy = item.AddedBy is { } account ? nodes.GetValueOrDefault(account) : null;
                    page.Add(ToRecommendation(item, node, link, addedBy));
                }
            }
        }

        var known = await profiles.GetAsync(page.Select(item => item.Creator).Where(did => did != ""), cancellation);
        foreach (var item in page)
        {
            item.CreatorProfile = known.GetValueOrDefault(item.Creator);
        }

        return (page, next);
    }

    /// <summary>
    /// Finds the items that are bare links, and that only excluded posts have shared. A link that the viewer saved, or
    /// that somebody added to their feed, is there for a reason of its own.
    /// </summary>
    private async Task<HashSet<ItemId>> FindExcludedLinksAsync(
        RankedItem[] items,
        Dictionary<NodeId, Node> nodes,
        Dictionary<string, StoredLink> links,
        RankingRun run,
        CancellationToken cancellation)
    {
        Dictionary<ItemId, LinkId> bareLinks = [];
        foreach (var item in items.Where(item => item.AddedBy is null && !run.Viewer.Saved.Contains(item.Id)))
        {
            if (nodes.TryGetValue(item.Id, out var node) && links.TryGetValue(node.Name, out var link))
            {
                bareLinks[item.Id] = link.Id;
            }
        }

        var excluded = await shares.FindExcludedAsync(
            [.. bareLinks.Values], run.Audience, run.Restrictions, cancellation);
        return [.. bareLinks.Keys.Where(item => excluded.Contains(bareLinks[item]))];
    }

    private static NodeId[] NodesOf(RankedItem item) => item.AddedBy is { } account ? [item.Id, account] : [item.Id];

    /// <summary>Returns a post's first link, or else the item's own name, which may be a URL.</summary>
    private static string UrlOf(Node node) => node.Link != "" ? node.Link : node.Name;

    private static bool IsAllowed(RankedItem item, Node node, StoredLink? link, RankingRun run)
    {
        var facts = NodeDescriptions.FactsOf(node, run.Restrictions) with
        {
            Sharer = run.Restrictions.FactsOf(item.AddedBy),
        };
        return run.Audience.Allows(facts) && (link is null || run.Audience.Allows(LinkCards.FactsOf(link)));
    }

    private static Recommendation ToRecommendation(RankedItem item, Node node, StoredLink? link, Node? addedBy) => new()
    {
        Item = node.Name,
        Creator = node.Creator != "" ? node.Creator : addedBy?.Name ?? "",
        Score = item.Score,
        Reasons = { item.Explain() },
        Text = node.Text,
        Link = link is null ? LinkWithoutCard(UrlOf(node)) : LinkPresenter.CardOnly(link),
        CreatedAt = node.CreatedAt == 0 ? null : DateTimeOffset.FromUnixTimeMilliseconds(node.CreatedAt).ToTimestamp(),
    };

    private static Link? LinkWithoutCard(string url) =>
        LinkIdentity.Of(url) is { } link ? Card.Empty.ToLink(link.Url, link.CanonicalUrl, link.Site) : null;
}
