using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Saves;
using Weir.Shared.Rpc;
using Weir.Shared.Text;

namespace Weir.ActivityFanout.Collections;

/// <summary>Gives each new collection its owner, and keeps members out of collections that are not theirs.</summary>
internal sealed class CollectionOwnership(FanoutDb db, IOptions<FeedOptions> options)
{
    /// <summary>
    /// Stores the collections that these additions begin. For a member's call, it throws if the member may not add to
    /// one of them or would own too many, and the transaction's rollback then undoes what was stored.
    /// </summary>
    public async Task RegisterAsync(LockedTargets locked, List<Addition> additions, CancellationToken cancellation)
    {
        var collections = additions
            .SelectMany(addition => addition.Collections.Select(name => CollectionRow.BegunBy(addition, name)))
            .ToList();
        await locked.AddAsync(collections.Select(collection => collection.Id), cancellation);
        var begun = await db.InsertMissingAsync(collections, cancellation);

        var memberCalls = additions.Where(addition => addition is { IsFromMember: true, Collections.Length: > 0 });
        foreach (var call in memberCalls)
        {
            await CheckMayAddAsync(call, cancellation);
            if (begun > 0)
            {
                await CheckOwnedCountAsync(call.Actor, cancellation);
            }
        }
    }

    private async Task CheckMayAddAsync(Addition call, CancellationToken cancellation)
    {
        var ids = call.Collections.Select(TargetId.OfCollection).ToArray();
        var refused = await db.Collections
            .Where(collection => ids.Contains(collection.Id) && collection.Owner != call.Actor && !collection.IsOpen)
            .Where(
                collection => !db.Collaborators.Any(row => row.CollectionId == collection.Id && row.Did == call.Actor))
            .OrderBy(collection => collection.Id)
            .FirstOrDefaultAsync(cancellation);
        if (refused is not null)
        {
            throw RpcErrors.Of(
                StatusCode.PermissionDenied,
                $"The collection {OutsideText.Quote(refused.Name)} belongs to another account. "
                + "Its owner can open it, or make you a collaborator.");
        }
    }

    private async Task CheckOwnedCountAsync(string member, CancellationToken cancellation)
    {
        var limit = options.Value.MemberCollections;
        var owned = await db.Collections.CountAsync(row => row.IsFromMember && row.Owner == member, cancellation);
        if (owned > limit)
        {
            throw MemberLimits.Refusal($"own {limit} collections", nameof(FeedOptions.MemberCollections));
        }
    }
}
