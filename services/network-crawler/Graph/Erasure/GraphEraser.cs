using Weir.NetworkCrawler.Graph.Edges;
using Weir.NetworkCrawler.Graph.Items;
using Weir.NetworkCrawler.Graph.Reactions;
using Weir.NetworkCrawler.Graph.Signals;
using Weir.NetworkCrawler.Graph.Similarity;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Erasure;

/// <summary>Erases accounts and items from the graph.</summary>
internal sealed class GraphEraser(
    CrawlerDb db,
    EdgeWriter edges,
    WeightStore weights,
    ReactionWriter reactions,
    EmbeddingWriter embeddings,
    TimeProvider clock)
{
    /// <summary>Deletes the edges, weights, reactions and claims that start from the account.</summary>
    /// <returns>The explicit edges that were deleted.</returns>
    public async Task<List<EdgeKey>> EraseOwnAsync(
        LockedAccounts locked, AccountId account, CancellationToken cancellation)
    {
        var stored = await db.Edges.AsNoTracking().Where(edge => edge.FromId == account).ToListAsync(cancellation);
        var keys = stored.ConvertAll(edge => edge.Key);
        await edges.DeleteAsync(locked, keys, EdgeOrigins.All, clock.GetUtcNow(), cancellation);
        await reactions.ForgetAsync(locked, account, cancellation);
        await db.ImplicitEdges.Where(edge => edge.FromId == account).ExecuteDeleteAsync(cancellation);
        await db.CreatorClaims.Where(claim => claim.ViewerId == account).ExecuteDeleteAsync(cancellation);
        weights.InvalidateCaches(locked, [account]);
        return keys;
    }

    /// <summary>Deletes what other accounts and items hold of the account, and takes its items away.</summary>
    public async Task EraseMentionsAsync(LockedAccounts locked, string account, CancellationToken cancellation)
    {
        // An account on Bluesky lives on there. So others' blocks and mutes of it stay, and so do their follows there.
        var livesOn = Syntax.IsOnBluesky(account);
        await DeleteEdgesToAsync(locked, account, livesOn ? EdgeOrigins.Api : EdgeOrigins.All, livesOn, cancellation);

        var id = AccountId.Of(account);
        await db.ExecuteAsync(
            $"""
            UPDATE items SET {ItemCatalog.ErasedContentSql}, creator = NULL, creator_id = NULL WHERE creator_id = {id};
            UPDATE item_adds SET is_removed = true, actor = NULL, text = NULL WHERE actor_id = {id};
            DELETE FROM creator_claims WHERE creator_id = {id}
            """,
            cancellation);
        await embeddings.EraseAsync(locked.Transaction, id, cancellation);
    }

    /// <summary>Deletes an item. Its row stays as a tombstone, so that a late signal does not bring it back.</summary>
    public async Task EraseItemAsync(LockedAccounts locked, string item, CancellationToken cancellation)
    {
        var id = ItemId.Of(item);
        await db.ExecuteAsync(
            $"""
            INSERT INTO items (id, name, created_at, is_permanent, is_deleted, is_reply, restrictions)
            VALUES ({id}, '', {clock.GetUtcNow()}, true, true, false, 0)
            ON CONFLICT (id) DO UPDATE SET {ItemCatalog.ErasedContentSql}, name = '', is_permanent = true;
            UPDATE item_adds SET is_removed = true, actor = NULL, text = NULL WHERE item_id = {id}
            """,
            cancellation);

        // A link can still be shared on Bluesky, so those who hid or blocked it go on doing so.
        await DeleteEdgesToAsync(locked, item, EdgeOrigins.All, keepExclusions: true, cancellation);
        var stored = await db.QueryByIndexAsync<Reaction>(
            $"SELECT * FROM reactions WHERE item_id = {id}", cancellation);
        reactions.Apply(locked, stored.ConvertAll(reaction => new ReactionChange(reaction, After: null)));
        await embeddings.EraseAsync(locked.Transaction, id, cancellation);
    }

    private async Task DeleteEdgesToAsync(
        LockedAccounts locked, string name, EdgeOrigins origins, bool keepExclusions, CancellationToken cancellation)
    {
        var target = NodeId.Of(name);
        var stored = await db.Edges.AsNoTracking().Where(edge => edge.ToId == target).ToListAsync(cancellation);
        var keys = stored.Select(edge => edge.Key).Where(key => !(keepExclusions && EdgeKinds.IsExclusion(key.Kind)));
        await edges.DeleteAsync(locked, [.. keys], origins, clock.GetUtcNow(), cancellation);

        var weighers = await db.QueryAsync<AccountId>(
            $"DELETE FROM implicit_edges WHERE to_id = {target} RETURNING from_id", cancellation);
        weights.InvalidateCaches(locked, weighers);
    }
}
