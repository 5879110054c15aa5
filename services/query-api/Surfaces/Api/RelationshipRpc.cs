using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.QueryApi.Access;
using Weir.QueryApi.Indexing.Links;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// The calls for edges, which network-crawler holds. A member may read and write their own edges, and see who follows
/// them.
/// </summary>
internal sealed class RelationshipRpc(
    Caller caller, RelationshipService.RelationshipServiceClient crawler, SavedLinks savedLinks)
    : RelationshipService.RelationshipServiceBase
{
    public override async Task<Relationship> WriteRelationship(
        WriteRelationshipRequest request, ServerCallContext context)
    {
        request.From = await CheckFromAsync(request.From, context);
        var written = await crawler.WriteRelationshipAsync(request, caller.PassOn(context.CancellationToken));
        await savedLinks.KeepAsync([request], context.CancellationToken);
        return written;
    }

    public override async Task<Empty> BatchWriteRelationships(
        BatchWriteRelationshipsRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        await caller.ActForEachAsync(
            request.Requests, "from", edge => edge.From, (edge, did) => edge.From = did, cancellation);
        await crawler.BatchWriteRelationshipsAsync(request, caller.PassOn(cancellation));
        await savedLinks.KeepAsync(request.Requests, cancellation);
        return new Empty();
    }

    public override async Task<Empty> DeleteRelationship(DeleteRelationshipRequest request, ServerCallContext context)
    {
        request.From = await CheckFromAsync(request.From, context);
        return await crawler.DeleteRelationshipAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<Empty> BatchDeleteRelationships(
        BatchDeleteRelationshipsRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        await caller.ActForEachAsync(
            request.Requests, "from", edge => edge.From, (edge, did) => edge.From = did, cancellation);
        return await crawler.BatchDeleteRelationshipsAsync(request, caller.PassOn(cancellation));
    }

    public override async Task<Relationship> GetRelationship(GetRelationshipRequest request, ServerCallContext context)
    {
        request.From = await CheckFromAsync(request.From, context);
        return await crawler.GetRelationshipAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<ListRelationshipsResponse> ListRelationships(
        ListRelationshipsRequest request, ServerCallContext context)
    {
        var listsIncoming = request.From == "" && request.To != "";
        var listsOwnFollowers = request.Kind == RelationshipKind.Follows && request.To == caller.Member;
        if (!listsIncoming)
        {
            request.From = await CheckFromAsync(request.From, context);
        }
        else if (!listsOwnFollowers)
        {
            caller.RequireAdmin();
        }

        var response = await crawler.ListRelationshipsAsync(request, caller.PassOn(context.CancellationToken));

        // An edge's metadata is its writer's own.
        if (listsIncoming && !caller.IsAdmin)
        {
            foreach (var relationship in response.Relationships)
            {
                relationship.Metadata = "";
            }
        }

        return response;
    }

    public override async Task<ListTopRelationshipsResponse> ListTopRelationships(
        ListTopRelationshipsRequest request, ServerCallContext context)
    {
        request.From = await CheckFromAsync(request.From, context);
        return await crawler.ListTopRelationshipsAsync(request, caller.PassOn(context.CancellationToken));
    }

    public override async Task<FollowerCount> GetFollowerCount(
        GetFollowerCountRequest request, ServerCallContext context) =>
        await crawler.GetFollowerCountAsync(request, caller.PassOn(context.CancellationToken));

    private ValueTask<string> CheckFromAsync(string from, ServerCallContext context) =>
        caller.ActForAsync(from, context.CancellationToken, "from");
}
