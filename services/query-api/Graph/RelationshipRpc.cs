using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.V1;

namespace Weir.QueryApi.Graph;

/// <summary>The crawler owns the edges. A member may read and write only their own, and see who follows them.</summary>
internal sealed class RelationshipRpc(Caller caller, RelationshipService.RelationshipServiceClient crawler, SavedLinks savedLinks)
    : RelationshipService.RelationshipServiceBase
{
    public override async Task<Relationship> WriteRelationship(WriteRelationshipRequest request, ServerCallContext context)
    {
        request.From = await FromAsync(request.From, context);
        var written = await crawler.WriteRelationshipAsync(request, cancellationToken: context.CancellationToken);
        await savedLinks.KeepAsync([request], context.CancellationToken);
        return written;
    }

    public override async Task<Empty> BatchWriteRelationships(BatchWriteRelationshipsRequest request, ServerCallContext context)
    {
        await caller.ActForEachAsync(
            request.Requests, "from", write => write.From, (write, did) => write.From = did, context.CancellationToken);
        await crawler.BatchWriteRelationshipsAsync(request, cancellationToken: context.CancellationToken);
        await savedLinks.KeepAsync(request.Requests, context.CancellationToken);
        return new Empty();
    }

    public override async Task<Empty> DeleteRelationship(DeleteRelationshipRequest request, ServerCallContext context)
    {
        request.From = await FromAsync(request.From, context);
        return await crawler.DeleteRelationshipAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<Empty> BatchDeleteRelationships(BatchDeleteRelationshipsRequest request, ServerCallContext context)
    {
        await caller.ActForEachAsync(
            request.Requests, "from", delete => delete.From, (delete, did) => delete.From = did, context.CancellationToken);
        return await crawler.BatchDeleteRelationshipsAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<Relationship> GetRelationship(GetRelationshipRequest request, ServerCallContext context)
    {
        request.From = await FromAsync(request.From, context);
        return await crawler.GetRelationshipAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<ListRelationshipsResponse> ListRelationships(ListRelationshipsRequest request, ServerCallContext context)
    {
        var isReverse = request.From == "" && request.To != "";
        if (!isReverse)
        {
            request.From = await FromAsync(request.From, context);
        }
        else if (request.Kind != RelationshipKind.Follows || request.To != caller.Member)
        {
            caller.RequireAdmin();
        }

        var list = await crawler.ListRelationshipsAsync(request, cancellationToken: context.CancellationToken);

        // Metadata is its writer's own.
        foreach (var relationship in isReverse && !caller.IsAdmin ? list.Relationships : [])
        {
            relationship.Metadata = "";
        }

        return list;
    }

    public override async Task<ListTopRelationshipsResponse> ListTopRelationships(
        ListTopRelationshipsRequest request, ServerCallContext context)
    {
        request.From = await FromAsync(request.From, context);
        return await crawler.ListTopRelationshipsAsync(request, cancellationToken: context.CancellationToken);
    }

    public override async Task<FollowerCount> GetFollowerCount(GetFollowerCountRequest request, ServerCallContext context) =>
        await crawler.GetFollowerCountAsync(request, cancellationToken: context.CancellationToken);

    private ValueTask<string> FromAsync(string from, ServerCallContext context) =>
        caller.ViewerAsync(from, context.CancellationToken, "from");
}
