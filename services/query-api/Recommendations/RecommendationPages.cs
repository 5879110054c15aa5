using Google.Protobuf.WellKnownTypes;
using Weir.Internal.V1;
using Weir.QueryApi.Links;
using Weir.QueryApi.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.QueryApi.Recommendations;

/// <summary>Cuts pages from a ranking. Exclusions are applied again to each, since a block may have come after the first.</summary>
internal sealed class RecommendationPages(CandidateService.CandidateServiceClient crawler, LinkCards cards, ProfileDirectory profiles)
{
    /// <returns>The page, and where in the ranking the next one starts.</returns>
    public async Task<(List<Recommendation> Items, int Next)> CutAsync(
        Ranked[] ranking, int next, int size, RankingRun run, CancellationToken cancellation)
    {
        List<Recommendation> page = [];
        while (page.Count < size && next < ranking.Length)
        {
            var batch = ranking[next..Math.Min(ranking.Length, next + size)];
            var asked = new DescribeNodesRequest
            {
                Ids = { batch.Select(item => item.Id), batch.Select(item => item.AddedBy).Where(id => id != 0) },
            };
            var nodes = (await crawler.DescribeNodesAsync(asked, cancellationToken: cancellation)).Nodes.ToDictionary(node => node.Id);
            var links = await cards.FindAsync(nodes.Values.Select(UrlOf), run.Viewer, cancellation);

            foreach (var ranked in batch.TakeWhile(_ => page.Count < size))
            {
                next++;
                if (nodes.TryGetValue(ranked.Id, out var node) && links.GetValueOrDefault(UrlOf(node)) is var link
                    && IsShown(ranked, node, run)
                    && (link is null || !(LinkCards.IsMuted(link, run.Audience) || run.Viewer.ExcludesItem(link.Id))))
                {
                    page.Add(new Recommendation
                    {
                        Item = node.Name,
                        Creator = node.Creator != "" ? node.Creator : nodes.GetValueOrDefault(ranked.AddedBy)?.Name ?? "",
                        Score = ranked.Score,
                        Reasons = { ranked.Explain() },
                        Text = node.Text,
                        Link = link is null ? BareLink(UrlOf(node)) : LinkCards.Card(link),
                        CreatedAt = node.CreatedAt == 0 ? null : DateTimeOffset.FromUnixTimeMilliseconds(node.CreatedAt).ToTimestamp(),
                    });
                }
            }
        }

        var known = await profiles.GetAsync(page.Select(item => item.Creator).Where(creator => creator != ""), cancellation);
        page.ForEach(item => item.CreatorProfile = known.GetValueOrDefault(item.Creator));
        return (page, next);
    }

    private static string UrlOf(Node node) => node.Link != "" ? node.Link : node.Name;

    private static bool IsShown(Ranked ranked, Node node, RankingRun run) =>
        !run.Viewer.ExcludesItem(node.Id)
        && run.Admits(node.Creator == "" ? 0 : NameId.Of(node.Creator)) && run.Admits(node.QuotedCreator) && run.Admits(ranked.AddedBy)
        && run.AdmitsSites(node.Sites != "" ? node.Sites : LinkIdentity.Of(node.Name)?.Site ?? "")
        && !(run.Audience.ApplyMutes && run.Viewer.MutesText(node.Text));

    private static Link? BareLink(string item) =>
        LinkIdentity.Of(item) is { } page ? new Link { Url = page.Url, CanonicalUrl = page.CanonicalUrl, Site = page.Site } : null;
}
