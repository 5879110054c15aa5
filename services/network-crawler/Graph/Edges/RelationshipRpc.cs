using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.NetworkCrawler.Graph.Limits;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>Serves the calls that write, delete and read edges.</summary>
internal sealed class RelationshipRpc(
    CrawlerDb db, EdgeWriter writer, EdgeReader reader, MemberLimits limits, TimeProvider clock)
    : RelationshipService.RelationshipServiceBase
{
    private const int MaxMetadataBytes = 4096;

    public override async Task<Relationship> WriteRelationship(
        WriteRelationshipRequest request, ServerCallContext context)
    {
        var write = Read(request, "");
        await WriteAsync([write], context);
        return new Relationship
        {
            Kind = write.Key.Kind,
            From = write.Key.From,
            To = write.Key.To,
            Weight = 1,
            UpdatedAt = write.At.ToTimestamp(),
            Metadata = request.Metadata,
        };
    }

    public override Task<Empty> BatchWriteRelationships(
        BatchWriteRelationshipsRequest request, ServerCallContext context) =>
        WriteAsync(Fields.Batch(request.Requests, Read), context);

    public override Task<Empty> DeleteRelationship(
        DeleteRelationshipRequest request, ServerCallContext context) =>
        DeleteAsync([Read(request, "")], context.CancellationToken);

    public override Task<Empty> BatchDeleteRelationships(
        BatchDeleteRelationshipsRequest request, ServerCallContext context) =>
        DeleteAsync(Fields.Batch(request.Requests, Read), context.CancellationToken);

    public override async Task<Relationship> GetRelationship(
        GetRelationshipRequest request, ServerCallContext context)
    {
        var key = EdgeFields.Key(request.Kind, request.From, request.To);
        var edge = await reader.OfKind(key.Kind).FirstOrDefaultAsync(
            e => e.FromId == key.FromId && e.ToId == key.ToId, context.CancellationToken);
        if (edge is null)
        {
            throw RpcErrors.NotFound("There is no such relationship.");
        }

        return reader.Describe(edge, key.Kind);
    }

    public override async Task<ListRelationshipsResponse> ListRelationships(
        ListRelationshipsRequest request, ServerCallContext context)
    {
        var kind = EdgeFields.Kind(request.Kind, "kind");
        var size = Paging.Size(request.PageSize);
        var isForward = request.From != "";
        if (isForward == (request.To != ""))
        {
            throw RpcErrors.Invalid("from", "Give either from or to.");
        }

        var end = NodeId.Of(
            isForward ? Fields.Did(request.From, "from") : EdgeKinds.ReadTarget(kind, request.To, "to"));
        var query = $"relationships {kind} {isForward} {end}";
        var after = Paging.ReadToken<NodeId>(request.PageToken, query) ?? new NodeId(long.MinValue);
        var rest = reader.OfKind(kind);
        if (isForward)
        {
            var account = new AccountId(end.Value);
            rest = rest.Where(edge => edge.FromId == account && edge.ToId.CompareTo(after) > 0)
                .OrderBy(edge => edge.ToId);
        }
        else
        {
            var afterAccount = new AccountId(after.Value);
            rest = rest.Where(edge => edge.ToId == end && edge.FromId.CompareTo(afterAccount) > 0)
                .OrderBy(edge => edge.FromId);
        }

        var edges = await rest.Take(size + 1).ToListAsync(context.CancellationToken);
        var response = new ListRelationshipsResponse();
        response.Relationships.AddRange(edges.Take(size).Select(edge => reader.Describe(edge, kind)));
        if (edges.Count > size)
        {
            var last = edges[size - 1];
            response.NextPageToken = Paging.WriteToken<NodeId>(query, isForward ? last.ToId : last.FromId);
        }

        return response;
    }

    public override async Task<ListTopRelationshipsResponse> ListTopRelationships(
        ListTopRelationshipsRequest request, ServerCallContext context)
    {
        var kind = EdgeFields.Kind(request.Kind, "kind");
        var from = AccountId.Of(Fields.Did(request.From, "from"));
        var limit = Paging.Size(request.Limit, "limit");
        var edges = await reader.HeaviestAsync(kind, [from], limit, context.CancellationToken);
        var relationships = edges.Select(edge => reader.Describe(edge, kind));
        return new ListTopRelationshipsResponse { Relationships = { relationships } };
    }

    public override async Task<V1.FollowerCount> GetFollowerCount(
        GetFollowerCountRequest request, ServerCallContext context)
    {
        var kind = request.Kind == RelationshipKind.Unspecified ? RelationshipKind.Follows : request.Kind;
        if (!FollowerCount.IsKeptFor(kind))
        {
            throw RpcErrors.Invalid("kind", "Counts are kept for FOLLOWS, SUBSCRIBED and MEMBER_OF.");
        }

        var to = NodeId.Of(EdgeKinds.ReadTarget(kind, request.To, "to"));
        var stored = await db.FollowerCounts.FindAsync([to, kind], context.CancellationToken);
        return new V1.FollowerCount { Count = stored?.Count ?? 0 };
    }

    private static EdgeKey Read(DeleteRelationshipRequest request, string prefix) =>
        EdgeFields.ExplicitKey(request.Kind, request.From, request.To, prefix);

    private EdgeWrite Read(WriteRelationshipRequest request, string prefix)
    {
        var key = EdgeFields.ExplicitKey(request.Kind, request.From, request.To, prefix);
        if (key.Kind == RelationshipKind.Hidden)
        {
            throw RpcErrors.Invalid($"{prefix}kind", "Send the hide signal to hide an item.");
        }

        if (key.From == key.To)
        {
            throw RpcErrors.Invalid($"{prefix}to", "An account cannot have a relationship with itself.");
        }

        var at = Fields.Time(request.UpdatedAt, clock.GetUtcNow(), $"{prefix}updated_at");
        var metadata = Fields.Text(request.Metadata, $"{prefix}metadata", MaxMetadataBytes);
        return new EdgeWrite(key, at, metadata == "" ? null : metadata);
    }

    private async Task<Empty> WriteAsync(EdgeWrite[] writes, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        await db.WithAccountsLockedAsync(
            writes.Select(write => write.Key.FromId),
            async locked =>
            {
                var result = await writer.WriteAsync(locked, writes, EdgeOrigins.Api, cancellation);
                if (result.BlockedFollows is [var follow, ..])
                {
                    throw RpcErrors.Of(
                        StatusCode.FailedPrecondition,
                        $"{follow.From} blocks {follow.To}. Delete the block before following.");
                }

                if (CallingMember.Of(context) is { } member)
                {
                    await limits.CheckEdgesAsync(locked, AccountId.Of(member), writes, result.Added, cancellation);
                }
            },
            cancellation);
        return new Empty();
    }

    private async Task<Empty> DeleteAsync(EdgeKey[] keys, CancellationToken cancellation)
    {
        await db.WithAccountsLockedAsync(
            keys.Select(key => key.FromId),
            locked => writer.DeleteAsync(locked, keys, EdgeOrigins.All, clock.GetUtcNow(), cancellation),
            cancellation);
        return new Empty();
    }
}
