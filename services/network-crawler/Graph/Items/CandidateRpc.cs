using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Contracts.Messages;
using Weir.Internal.V1;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.NetworkCrawler.Graph.Reactions;
using Weir.NetworkCrawler.Graph.Similarity;
using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Serves query-api the edges, engagements, similar nodes and candidates that it ranks.</summary>
internal sealed class CandidateRpc(
    CrawlerDb db,
    EdgeReader edges,
    CandidateReader candidates,
    ViewerHistory history,
    SimilarPairs pairs,
    EmbeddingIndex embeddings,
    ActivityHandler activities,
    TimeProvider clock) : CandidateService.CandidateServiceBase
{
    private const RelationshipKind Affinity = RelationshipKind.EngagementAffinity;

    public override async Task<WeightedLists> GetHeaviestEdges(
        GetHeaviestEdgesRequest request, ServerCallContext context)
    {
        var accounts = request.Accounts.ToIds<AccountId>();
        var found = await edges.HeaviestAsync(request.Kind, accounts, request.Limit, context.CancellationToken);
        var byAccount = found.ToLookup(
            edge => edge.FromId, edge => new Scored(edge.ToId, (float)edges.WeightNow(edge, request.Kind)));
        return ToLists(accounts, byAccount);
    }

    public override async Task<WeightedLists> GetRecentEngagements(
        GetRecentEngagementsRequest request, ServerCallContext context)
    {
        var now = clock.GetUtcNow();
        var accounts = request.Accounts.ToIds<AccountId>();
        var found = await db.QueryAsync<Engagement>(
            SqlText.PreferIndexes(
                $"""
                SELECT recent.* FROM unnest({accounts}) AS account, LATERAL (
                    SELECT from_id, to_id, weight, updated_at FROM implicit_edges
                    WHERE from_id = account AND kind = {Affinity} AND weight > 0
                    ORDER BY updated_at DESC LIMIT {request.Limit}) recent
                """),
            context.CancellationToken);
        var byAccount = found.ToLookup(
            edge => edge.FromId,
            edge => new Scored(edge.ToId, (float)Decay.After(edge.Weight, now - edge.UpdatedAt, Affinity)));
        return ToLists(accounts, byAccount);
    }

    public override async Task<WeightedList> GetSimilar(GetSimilarRequest request, ServerCallContext context)
    {
        var id = new NodeId(request.Id);
        if (request.Likeness == Likeness.ItemEmbedding)
        {
            var scores = await embeddings.CompareAsync(id, isCreator: false, context.CancellationToken);
            return ToList(EmbeddingIndex.Nearest(scores, request.Limit));
        }

        return ToList(await pairs.OfAsync(request.Likeness, id, request.Limit, context.CancellationToken));
    }

    public override async Task<GatherCandidatesResponse> GatherCandidates(
        GatherCandidatesRequest request, ServerCallContext context)
    {
        var found = await candidates.GatherAsync(request, context.CancellationToken);
        var response = new GatherCandidatesResponse { Candidates = { found } };
        if (ProtoIds.Optional<AccountId>(request.Viewer) is { } viewer)
        {
            await history.AddToAsync(response, viewer, context.CancellationToken);
        }

        return response;
    }

    public override async Task<Empty> NoteActivities(NoteActivitiesRequest request, ServerCallContext context)
    {
        // Every event has a higher version than this.
        var events = request.Activities.Select(activity => new ActivityAdded
        {
            Id = activity.Id,
            Version = 0,
            Actor = activity.Actor,
            Item = activity.Item,
            CreatedAt = activity.CreatedAt.ToDateTimeOffset(),
            Text = activity.Text,
            IsFromMember = CallingMember.Of(context) is not null,
        });
        await activities.HandleAsync([.. events], context.CancellationToken);
        return new Empty();
    }

    public override async Task<DescribeNodesResponse> DescribeNodes(
        DescribeNodesRequest request, ServerCallContext context)
    {
        var ids = request.Ids.Distinct().ToIds<ItemId>();
        var viewer = ProtoIds.Optional<AccountId>(request.Viewer);
        var nodes = await candidates.DescribeAsync(ids, viewer, context.CancellationToken);
        return new DescribeNodesResponse { Nodes = { nodes } };
    }

    private static WeightedList ToList(IEnumerable<Scored> entries) => new()
    {
        Ids = { entries.Select(entry => entry.Id.Value) },
        Weights = { entries.Select(entry => entry.Score) },
    };

    private WeightedLists ToLists(AccountId[] accounts, ILookup<AccountId, Scored> byAccount) => new()
    {
        AsOf = clock.GetUtcNow().ToUnixTimeMilliseconds(),
        Lists = { accounts.Select(account => ToList(byAccount[account])) },
    };

    private sealed record Engagement(AccountId FromId, NodeId ToId, double Weight, DateTimeOffset UpdatedAt);
}
