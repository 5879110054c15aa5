using Grpc.Core;
using Weir.Internal.V1;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Viewers;

/// <summary>Serves the edges, weights and network that query-api caches for each active viewer.</summary>
internal sealed class ViewerRpc(CrawlerDb db, IAccountDirectory accounts, TimeProvider clock)
    : ViewerService.ViewerServiceBase
{
    /// <summary>Only the strongest weights of each kind are sent. Explicit edges are never cut.</summary>
    private const int MaxImplicitEdges = 10_000;

    public override async Task<ViewerEdges> GetViewerEdges(GetViewerEdgesRequest request, ServerCallContext context)
    {
        RelationshipKind[] namedKinds = [.. EdgeKinds.TextMutes, RelationshipKind.Blocked, RelationshipKind.Hidden];
        var rows = await db.QueryAsync<EdgeRow>(
            SqlText.PreferIndexes(
                $"""
                SELECT kind, to_id, CASE WHEN kind = ANY({namedKinds}) THEN to_name ELSE '' END AS text
                FROM edges WHERE from_id = {request.Viewer} ORDER BY kind, to_id
                """),
            context.CancellationToken);
        var edges = rows.ToLookup(row => row.Kind);
        return new ViewerEdges
        {
            Follows = { Targets(RelationshipKind.Follows) },
            Blocked = { TargetsWithPages(RelationshipKind.Blocked) },
            Muted = { Targets(RelationshipKind.Muted) },
            Hidden = { TargetsWithPages(RelationshipKind.Hidden) },
            Saved = { Targets(RelationshipKind.Saved) },
            MutedDomains = { edges[RelationshipKind.MutedDomain].Select(edge => edge.Text) },
            MutedPhrases = { edges[RelationshipKind.MutedPhrase].Select(edge => edge.Text) },
        };

        IEnumerable<long> Targets(RelationshipKind kind) => edges[kind].Select(edge => edge.ToId.Value);

        // A link that was excluded under a tagged or wrapped URL excludes the page itself too.
        IEnumerable<long> TargetsWithPages(RelationshipKind kind) => edges[kind]
            .Select(edge => LinkIdentity.Of(edge.Text))
            .OfType<LinkIdentity>()
            .Select(link => LinkId.Of(PageAddress.Of(link)).Value)
            .Union(Targets(kind))
            .Order();
    }

    public override async Task<ViewerWeights> GetViewerWeights(
        GetViewerWeightsRequest request, ServerCallContext context)
    {
        var now = clock.GetUtcNow();
        RelationshipKind[] kinds = [RelationshipKind.InteractionWeight, RelationshipKind.EngagementAffinity];
        var rows = await db.QueryAsync<WeightRow>(
            SqlText.PreferIndexes(
                $"""
                SELECT strongest.* FROM unnest({kinds}) AS wanted, LATERAL (
                    SELECT kind, to_id, weight, updated_at, is_liked FROM implicit_edges
                    WHERE from_id = {request.Viewer} AND kind = wanted
                    ORDER BY strength DESC LIMIT {MaxImplicitEdges}) strongest
                ORDER BY to_id
                """),
            context.CancellationToken);
        var creators = rows.FindAll(row => row.Kind == RelationshipKind.InteractionWeight);
        var items = rows.FindAll(row => row.Kind == RelationshipKind.EngagementAffinity);
        var weights = creators.Select(row => (float)Decay.After(row.Weight, now - row.UpdatedAt, row.Kind));
        return new ViewerWeights
        {
            AsOf = now.ToUnixTimeMilliseconds(),
            Creators = { creators.Select(row => row.ToId.Value) },
            InteractionWeights = { weights },
            Seen = { items.Select(row => row.ToId.Value) },
            Liked = { items.Where(row => row.IsLiked).Select(row => row.ToId.Value) },
        };
    }

    public override Task<ViewerNetwork> GetViewerNetwork(GetViewerNetworkRequest request, ServerCallContext context) =>
        accounts.GetSecondDegreeAsync(new AccountId(request.Viewer), context.CancellationToken);

    public override async Task<NoteReadersResponse> NoteReaders(NoteReadersRequest request, ServerCallContext context)
    {
        await accounts.NoteReadersAsync(request.Viewers.ToIds<AccountId>(), context.CancellationToken);
        return new NoteReadersResponse();
    }

    public override async Task<FindSavedItemsResponse> FindSavedItems(
        FindSavedItemsRequest request, ServerCallContext context)
    {
        var saved = await db.QueryAsync<ItemId>(
            SqlText.PreferIndexes(
                $"""
                SELECT DISTINCT to_id FROM edges
                WHERE to_id = ANY({request.Items.ToArray()}) AND kind = {RelationshipKind.Saved} ORDER BY to_id
                """),
            context.CancellationToken);
        return new FindSavedItemsResponse { Items = { saved.ToFields() } };
    }

    private sealed record EdgeRow(RelationshipKind Kind, NodeId ToId, string Text);

    private sealed record WeightRow(
        RelationshipKind Kind, NodeId ToId, double Weight, DateTimeOffset UpdatedAt, bool IsLiked);
}
