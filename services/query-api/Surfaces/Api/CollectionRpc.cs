using Google.Protobuf.Collections;
using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Access;
using Weir.QueryApi.Backends;
using Weir.Shared.Accounts;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Api;

/// <summary>
/// The calls about who may add to a collection. activity-fanout holds collections, and checks who owns one.
/// </summary>
internal sealed class CollectionRpc(
    Caller caller, CollectionService.CollectionServiceClient fanout, DirectoryService.DirectoryServiceClient directory)
    : CollectionService.CollectionServiceBase
{
    /// <summary>An unknown handle costs a request to Bluesky, from the budget that all members' crawls share.</summary>
    private const int MaxHandlesPerList = 20;

    public override async Task<Collection> GetCollection(GetCollectionRequest request, ServerCallContext context) =>
        await fanout.GetCollectionAsync(request, caller.PassOn(context.CancellationToken));

    public override async Task<Collection> UpdateCollection(UpdateCollectionRequest request, ServerCallContext context)
    {
        await ReplaceWithDidsAsync(request.AddCollaborators, "add_collaborators", context.CancellationToken);
        await ReplaceWithDidsAsync(request.RemoveCollaborators, "remove_collaborators", context.CancellationToken);
        return await fanout.UpdateCollectionAsync(request, caller.PassOn(context.CancellationToken));
    }

    private async Task ReplaceWithDidsAsync(
        RepeatedField<string> accounts, string field, CancellationToken cancellation)
    {
        var actors = accounts.Select(account => Fields.HandleOrDid(account, field)).ToList();
        if (actors.Count(actor => !AccountName.IsValid(actor)) > MaxHandlesPerList)
        {
            throw RpcErrors.Invalid(
                field, $"It can hold {MaxHandlesPerList} handles at most. Give the others as DIDs.");
        }

        for (var index = 0; index < actors.Count; index++)
        {
            accounts[index] = await directory.DidOfAsync(actors[index], cancellation);
        }
    }
}
