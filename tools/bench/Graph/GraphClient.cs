using Grpc.Core;
using Weir.V1;

namespace Weir.Bench.Graph;

/// <summary>Makes the calls to query-api's public gRPC that the graph benchmark needs.</summary>
internal sealed class GraphClient(CallInvoker calls)
{
    private readonly RelationshipService.RelationshipServiceClient _relationships = new(calls);
    private readonly SignalService.SignalServiceClient _signals = new(calls);
    private readonly SimilarityService.SimilarityServiceClient _similarity = new(calls);
    private readonly RecommendationService.RecommendationServiceClient _recommendations = new(calls);

    public Task WriteAsync(RelationshipKind kind, IEnumerable<(string From, string To)> edges)
    {
        var writes = edges.Select(edge => new WriteRelationshipRequest { Kind = kind, From = edge.From, To = edge.To });
        var request = new BatchWriteRelationshipsRequest { Requests = { writes } };
        return _relationships.BatchWriteRelationshipsAsync(request).ResponseAsync;
    }

    public Task RecordAsync(IEnumerable<RecordSignalRequest> signals, CancellationToken cancellation)
    {
        var request = new BatchRecordSignalsRequest { Requests = { signals } };
        return _signals.BatchRecordSignalsAsync(request, cancellationToken: cancellation).ResponseAsync;
    }

    public Task RecomputeSimilarityAsync(string item, CancellationToken cancellation)
    {
        var request = new RecomputeSimilarityRequest { Item = item };
        return _similarity.RecomputeSimilarityAsync(request, cancellationToken: cancellation).ResponseAsync;
    }

    public Task<ListRecommendationsResponse> ListRecommendationsAsync(string viewer) =>
        _recommendations.ListRecommendationsAsync(new ListRecommendationsRequest { Viewer = viewer }).ResponseAsync;
}
