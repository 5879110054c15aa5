using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Graph;

/// <summary>Asks network-crawler for the names and the content behind ids.</summary>
internal static class NodeDescriptions
{
    /// <summary>Returns the nodes that are known and not deleted, as <paramref name="viewer"/> knows them.</summary>
    public static async Task<Dictionary<NodeId, Node>> DescribeAsync(
        this CandidateService.CandidateServiceClient crawler,
        IEnumerable<NodeId> ids,
        Viewer viewer,
        CancellationToken cancellation)
    {
        var request = new DescribeNodesRequest { Ids = { ids.ToFields() }, Viewer = viewer.Id.ToField() };
        var response = await crawler.DescribeNodesAsync(request, cancellationToken: cancellation);
        return response.Nodes.ToDictionary(node => new NodeId(node.Id));
    }

    /// <summary>Returns the facts by which the visibility policy judges a node.</summary>
    public static ContentFacts FactsOf(Node node, AccountRestrictions restrictions) => new()
    {
        Creator = node.Creator == "" ? null : restrictions.FactsOf(AccountId.Of(node.Creator)),
        SubjectAuthors = restrictions.FactsOfAll(ProtoIds.Optional<AccountId>(node.QuotedCreator)),
        Items = [new ItemId(node.Id), .. node.RelatedItems.ToIds<ItemId>()],
        Sites = SitesIn(node.Sites != "" ? node.Sites : LinkIdentity.Of(node.Name)?.Site ?? ""),
        Texts = [node.Text],
        Restrictions = (Restrictions)node.Restrictions,
    };

    /// <summary>Splits the list of sites that the crawler sends with spaces between.</summary>
    public static string[] SitesIn(string sites) => sites.Split(' ', StringSplitOptions.RemoveEmptyEntries);
}
