using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Follows;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.ActivityFanout.Collections;

/// <summary>Shows and changes who may add to a collection. query-api has already turned handles into DIDs.</summary>
internal sealed class CollectionRpc(FanoutDb db) : CollectionService.CollectionServiceBase
{
    private const int MaxCollaborators = 1000;

    public override async Task<Collection> GetCollection(GetCollectionRequest request, ServerCallContext context)
    {
        var collection = await FindAsync(IdOf(request.Name), context.CancellationToken);
        return await DescribeAsync(collection, CallingMember.Of(context), context.CancellationToken);
    }

    public override Task<Collection> UpdateCollection(UpdateCollectionRequest request, ServerCallContext context) =>
        db.InTransactionAsync(
            transaction => UpdateAsync(transaction, request, CallingMember.Of(context), context.CancellationToken),
            context.CancellationToken);

    private static TargetId IdOf(string name) => TargetId.OfCollection(Fields.Name(name, "name"));

    private static bool MayManage(CollectionRow collection, string? member) =>
        member is null || member == collection.Owner;

    private async Task<Collection> UpdateAsync(
        Transaction transaction, UpdateCollectionRequest request, string? member, CancellationToken cancellation)
    {
        var id = IdOf(request.Name);
        var added = request.AddCollaborators.Select(did => Fields.Did(did, "add_collaborators")).ToList();
        var removed = request.RemoveCollaborators.Select(did => Fields.Did(did, "remove_collaborators")).ToList();

        // AddActivity holds the same lock, so none of its calls can still get in once this one has returned.
        await LockedTargets.TakeAsync(db, transaction, [id], cancellation);
        var collection = await FindAsync(id, cancellation);
        if (!MayManage(collection, member))
        {
            throw RpcErrors.Of(StatusCode.PermissionDenied, "Only a collection's owner can change it.");
        }

        if (request.HasOpen)
        {
            collection = collection with { IsOpen = request.Open };
            await db.ExecuteAsync($"UPDATE collections SET is_open = {request.Open} WHERE id = {id}", cancellation);
        }

        await db.Collaborators
            .Where(collaborator => collaborator.CollectionId == id && removed.Contains(collaborator.Did))
            .ExecuteDeleteAsync(cancellation);
        var collaborators = added.Except([collection.Owner, .. removed]).Select(did => new Collaborator(id, did));
        var inserted = await db.InsertMissingAsync(collaborators, cancellation);

        // A collection from release 1.0 may have more collaborators than the limit, and can still lose some.
        var updated = await DescribeAsync(collection, member, cancellation);
        if (inserted > 0 && updated.Collaborators.Count > MaxCollaborators)
        {
            throw RpcErrors.Of(
                StatusCode.ResourceExhausted, $"A collection can have {MaxCollaborators} collaborators at most.");
        }

        return updated;
    }

    private async Task<CollectionRow> FindAsync(TargetId id, CancellationToken cancellation) =>
        await db.Collections.SingleOrDefaultAsync(collection => collection.Id == id, cancellation)
        ?? throw RpcErrors.NotFound("Nobody has added to this collection.");

    private async Task<Collection> DescribeAsync(
        CollectionRow collection, string? member, CancellationToken cancellation)
    {
        var collaborators = db.Collaborators.Where(row => row.CollectionId == collection.Id).Select(row => row.Did);
        if (!MayManage(collection, member))
        {
            collaborators = collaborators.Where(did => did == member);
        }

        return new Collection
        {
            Name = collection.Name,
            Owner = collection.Owner,
            Open = collection.IsOpen,
            Collaborators = { await collaborators.OrderBy(did => did).ToListAsync(cancellation) },
        };
    }
}
