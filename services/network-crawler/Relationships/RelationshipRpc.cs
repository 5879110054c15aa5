using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Relationships;

internal sealed class RelationshipRpc(CrawlerDb db, EdgeWriter writer, EdgeReader reader, TimeProvider clock)
    : RelationshipService.RelationshipServiceBase
{
    private const int MaxMetadataBytes = 4096;

    public override async Task<Relationship> WriteRelationship(WriteRelationshipRequest request, ServerCallContext context)
    {
        var write = Read(request, "");
        await WriteAsync([write], context.CancellationToken);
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

    public override Task<Empty> BatchWriteRelationships(BatchWriteRelationshipsRequest request, ServerCallContext context) =>
        WriteAsync(Fields.Batch(request.Requests, Read), context.CancellationToken);

    public override Task<Empty> DeleteRelationship(DeleteRelationshipRequest request, ServerCallContext context) =>
        DeleteAsync([Read(request, "")], context.CancellationToken);

    public override Task<Empty> BatchDeleteRelationships(BatchDeleteRelationshipsRequest request, ServerCallContext context) =>
        DeleteAsync(Fields.Batch(request.Requests, Read), context.CancellationToken);

    public override async Task<Relationship> GetRelationship(GetRelationshipRequest request, ServerCallContext context)
    {
        var key = EdgeFields.Key(request.Kind, request.From, request.To);
        var edge = await reader.OfKind(key.Kind).FirstOrDefaultAsync(
            e => e.FromId == key.FromId && e.ToId == key.ToId, context.CancellationToken);
        return reader.Describe(edge ?? throw RpcErrors.NotFound("There is no such relationship."), key.Kind);
    }

    public override async Task<ListRelationshipsResponse> ListRelationships(ListRelationshipsRequest request, ServerCallContext context)
    {
        var (kind, size, isForward) = (EdgeFields.Kind(request.Kind, "kind"), Paging.Size(request.PageSize), request.From != "");
        if (isForward == (request.To != ""))
        {
            throw RpcErrors.Invalid("from", "Give either from or to.");
        }

        var end = NameId.Of(isForward ? Fields.Did(request.From, "from") : EdgeFields.To(kind, request.To, "to"));
        var query = $"relationships {kind} {isForward} {end}";
        var after = Paging.Place(request.PageToken, query, 1)?[0] ?? long.MinValue;
        var edges = await (isForward
                ? reader.OfKind(kind).Where(edge => edge.FromId == end && edge.ToId > after).OrderBy(edge => edge.ToId)
                : reader.OfKind(kind).Where(edge => edge.ToId == end && edge.FromId > after).OrderBy(edge => edge.FromId))
            .Take(size + 1).ToListAsync(context.CancellationToken);

        return new ListRelationshipsResponse
        {
            Relationships = { edges.Take(size).Select(edge => reader.Describe(edge, kind)) },
            NextPageToken = edges.Count > size ? Paging.Token(query, isForward ? edges[size - 1].ToId : edges[size - 1].FromId) : "",
        };
    }

    public override async Task<ListTopRelationshipsResponse> ListTopRelationships(
        ListTopRelationshipsRequest request, ServerCallContext context)
    {
        var kind = EdgeFields.Kind(request.Kind, "kind");
        var edges = await reader.HeaviestAsync(
            kind, [NameId.Of(Fields.Did(request.From, "from"))], Paging.Size(request.Limit, "limit"), context.CancellationToken);
        return new ListTopRelationshipsResponse { Relationships = { edges.Select(edge => reader.Describe(edge, kind)) } };
    }

    public override async Task<V1.FollowerCount> GetFollowerCount(GetFollowerCountRequest request, ServerCallContext context)
    {
        var kind = request.Kind == RelationshipKind.Unspecified ? RelationshipKind.Follows : request.Kind;
        var to = FollowerCount.IsKeptFor(kind)
            ? NameId.Of(EdgeFields.To(kind, request.To, "to"))
            : throw RpcErrors.Invalid("kind", "Counts are kept for FOLLOWS, SUBSCRIBED and MEMBER_OF.");
        return new V1.FollowerCount { Count = (await db.FollowerCounts.FindAsync([to, kind], context.CancellationToken))?.Count ?? 0 };
    }

    private static EdgeKey Read(DeleteRelationshipRequest request, string prefix) =>
        EdgeFields.ExplicitKey(request.Kind, request.From, request.To, prefix);

    private EdgeWrite Read(WriteRelationshipRequest request, string prefix) =>
        EdgeFields.ExplicitKey(request.Kind, request.From, request.To, prefix) switch
        {
            { Kind: RelationshipKind.Hidden } => throw RpcErrors.Invalid($"{prefix}kind", "Send the hide signal to hide an item."),
            var key when key.From == key.To => throw RpcErrors.Invalid($"{prefix}to", "An account cannot have a relationship with itself."),
            var key => new(
                key,
                Fields.Time(request.UpdatedAt, clock.GetUtcNow(), $"{prefix}updated_at"),
                request.Metadata == "" ? null : Fields.Text(request.Metadata, $"{prefix}metadata", MaxMetadataBytes)),
        };

    private Task<Empty> WriteAsync(EdgeWrite[] writes, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            await db.LockAccountsAsync(writes.Select(write => write.Key.FromId), cancellation);
            return await writer.WriteAsync(writes, EdgeOrigins.Api, cancellation) is [var refused, ..]
                ? throw RpcErrors.Of(
                    StatusCode.FailedPrecondition, $"{refused.From} blocks {refused.To}. Delete the block before following.")
                : new Empty();
        },
        cancellation);

    private Task<Empty> DeleteAsync(EdgeKey[] keys, CancellationToken cancellation) => db.InTransactionAsync(
        async () =>
        {
            await db.LockAccountsAsync(keys.Select(key => key.FromId), cancellation);
            await writer.DeleteAsync(keys, EdgeOrigins.All, clock.GetUtcNow(), cancellation);
            return new Empty();
        },
        cancellation);
}
