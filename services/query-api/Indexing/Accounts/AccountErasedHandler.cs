using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Accounts;

/// <summary>Deletes the posts and shares of an account that the admin key erased, and then its name.</summary>
internal sealed class AccountErasedHandler(QueryDb db, ShareDeriver shares) : IHandler<AccountErased>
{
    public async Task HandleAsync(IReadOnlyList<AccountErased> events, CancellationToken cancellation)
    {
        foreach (var erasure in events)
        {
            await ShareLock.RunAsync(db, locked => EraseAsync(locked, erasure, cancellation), cancellation);
        }
    }

    private async Task EraseAsync(ShareLock locked, AccountErased erasure, CancellationToken cancellation)
    {
        var id = AccountId.Of(erasure.Account);
        var erased = await db.QueryAsync<PostId>(
            $"DELETE FROM posts WHERE author_id = {id} AND created_at <= {erasure.At} AND NOT is_deleted RETURNING id",
            cancellation);
        await shares.DeriveAsync(locked, erased, cancellation);

        // An account on Bluesky keeps its row, which holds its labels and its status there.
        if (!Syntax.IsOnBluesky(erasure.Account))
        {
            await db.ExecuteAsync(
                $"""
                DELETE FROM accounts
                WHERE id = {id} AND NOT EXISTS (SELECT FROM posts WHERE author_id = {id} AND NOT is_deleted)
                """,
                cancellation);
        }
    }
}
