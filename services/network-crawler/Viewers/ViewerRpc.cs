using Grpc.Core;
using Weir.Internal.V1;
using Weir.Shared.Graph;
using Weir.V1;

namespace Weir.NetworkCrawler.Viewers;

internal sealed class ViewerRpc(CrawlerDb db, TimeProvider clock) : ViewerService.ViewerServiceBase
{
    /// <summary>A copy holds a viewer's strongest implicit edges of each kind. Explicit edges are never cut: a block must hold.</summary>
    private const int MaxImplicitEdges = 10_000;

    public override async Task<ViewerEdges> GetViewerEdges(GetViewerEdgesRequest request, ServerCallContext context)
    {
        var rows = await db.Edges.Where(edge => edge.FromId == request.Viewer).OrderBy(edge => edge.Kind).ThenBy(edge => edge.ToId)
            .Select(e => new
            {
                e.Kind,
                e.ToId,
                Text = e.Kind == RelationshipKind.MutedDomain || e.Kind == RelationshipKind.MutedPhrase ? e.ToName : "",
            })
            .ToListAsync(context.CancellationToken);
        var edges = rows.ToLookup(row => row.Kind);
        return new ViewerEdges
        {
            Follows = { edges[RelationshipKind.Follows].Select(edge => edge.ToId) },
            Blocked = { edges[RelationshipKind.Blocked].Select(edge => edge.ToId) },
            Muted = { edges[RelationshipKind.Muted].Select(edge => edge.ToId) },
            Hidden = { edges[RelationshipKind.Hidden].Select(edge => edge.ToId) },
            Saved = { edges[RelationshipKind.Saved].Select(edge => edge.ToId) },
            MutedDomains = { edges[RelationshipKind.MutedDomain].Select(edge => edge.Text) },
            MutedPhrases = { edges[RelationshipKind.MutedPhrase].Select(edge => edge.Text) },
        };
    }

    public override async Task<ViewerWeights> GetViewerWeights(GetViewerWeightsRequest request, ServerCallContext context)
    {
        var now = clock.GetUtcNow();
        var rows = await Strongest(RelationshipKind.InteractionWeight).Concat(Strongest(RelationshipKind.EngagementAffinity))
            .Select(edge => new { edge.Kind, edge.ToId, edge.Weight, edge.UpdatedAt, edge.IsLiked }).ToListAsync(context.CancellationToken);
        var edges = rows.OrderBy(row => row.ToId).ToLookup(row => row.Kind);
        return new ViewerWeights
        {
            AsOf = now.ToUnixTimeMilliseconds(),
            Creators = { edges[RelationshipKind.InteractionWeight].Select(edge => edge.ToId) },
            InteractionWeights =
            {
                edges[RelationshipKind.InteractionWeight].Select(e => (float)Decay.After(e.Weight, now - e.UpdatedAt, e.Kind)),
            },
            Seen = { edges[RelationshipKind.EngagementAffinity].Select(edge => edge.ToId) },
            Liked = { edges[RelationshipKind.EngagementAffinity].Where(edge => edge.IsLiked).Select(edge => edge.ToId) },
        };

        IQueryable<Signals.ImplicitEdge> Strongest(RelationshipKind kind) => db.ImplicitEdges
            .Where(edge => edge.FromId == request.Viewer && edge.Kind == kind)
            .OrderByDescending(edge => edge.Strength)
            .Take(MaxImplicitEdges);
    }

    public override async Task<ViewerNetwork> GetViewerNetwork(GetViewerNetworkRequest request, ServerCallContext context)
    {
        var entries = await db.NetworkEntries.Where(entry => entry.MemberId == request.Viewer).OrderBy(entry => entry.AccountId)
            .Select(entry => new { entry.AccountId, entry.SourceCount }).ToListAsync(context.CancellationToken);
        return new ViewerNetwork
        {
            SecondDegree = { entries.Select(entry => entry.AccountId) },
            SourceCounts = { entries.Select(entry => entry.SourceCount) },
        };
    }
}
