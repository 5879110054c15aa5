using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Graph.Erasure;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>
/// Serves the calls that erase an account or an item. Any account may have an edge to it, so each call locks them all.
/// </summary>
internal sealed class ErasureRpc(CrawlerDb db, ActorResolver actors, GraphEraser graph, TimeProvider clock)
    : ErasureService.ErasureServiceBase
{
    public override async Task<Empty> DeleteAccount(DeleteAccountRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var account = await actors.DidAsync(request.Account, "account", cancellation);
        await db.WithEveryAccountLockedAsync(locked => EraseAsync(locked, account, cancellation), cancellation);
        return new Empty();
    }

    public override async Task<Empty> DeleteItem(DeleteItemRequest request, ServerCallContext context)
    {
        var cancellation = context.CancellationToken;
        var item = LinkIdentity.ItemName(Fields.Name(request.Item, "item"));
        if (AtUri.Parse(item) is { IsPost: true })
        {
            throw RpcErrors.Of(StatusCode.FailedPrecondition, "This item is a post on Bluesky. Delete it there.");
        }

        await db.WithEveryAccountLockedAsync(locked => graph.EraseItemAsync(locked, item, cancellation), cancellation);
        return new Empty();
    }

    private async Task EraseAsync(LockedAccounts locked, string account, CancellationToken cancellation)
    {
        var id = AccountId.Of(account);
        if (await db.Members.AnyAsync(member => member.Id == id, cancellation))
        {
            throw RpcErrors.Of(
                StatusCode.FailedPrecondition,
                $"{account} is a member. Remove the member first, with DELETE /v1/members/{{actor}}.");
        }

        await graph.EraseOwnAsync(locked, id, cancellation);
        await graph.EraseMentionsAsync(locked, account, cancellation);
        locked.Transaction.Publish(new AccountErased(account, clock.GetUtcNow()));
    }
}
