using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>
/// Reads and writes the cards that posts attached. A write returns the links that it may have changed.
/// </summary>
internal sealed class PostCards(QueryDb db)
{
    /// <summary>
    /// A link is judged by the cards of this many accounts, and of this many of its other names. They are taken in the
    /// order of their ids, which are hashes, so they are a fair sample.
    /// </summary>
    private const int SampleSize = 100;

    public static async Task AddAsync(ShareLock locked, IEnumerable<PostCard> cards, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(cards);
        if (rows.Count > 0)
        {
            await locked.Db.ExecuteAsync(
                $"INSERT INTO post_cards ({rows.Columns}) SELECT * FROM {rows} AS incoming ON CONFLICT DO NOTHING",
                cancellation);
        }
    }

    public static async Task<List<LinkId>> RemoveAsync(
        ShareLock locked, IReadOnlyList<PostId> posts, CancellationToken cancellation)
    {
        return posts.Count == 0
            ? []
            : await locked.Db.QueryAsync<LinkId>(
                $"DELETE FROM post_cards WHERE post_id = ANY({posts}) RETURNING link_id", cancellation);
    }

    /// <summary>Copies to their cards what the labels of these posts now ask.</summary>
    public static async Task<List<LinkId>> RelabelAsync(
        ShareLock locked, IReadOnlyList<PostId> posts, CancellationToken cancellation)
    {
        return posts.Count == 0
            ? []
            : await locked.Db.QueryAsync<LinkId>(
                $"""
                UPDATE post_cards card SET restrictions = post.restrictions | post.moderated FROM posts post
                WHERE card.post_id = ANY({posts}) AND post.id = ANY({posts}) AND post.id = card.post_id
                    AND card.restrictions <> post.restrictions | post.moderated
                RETURNING card.link_id
                """,
                cancellation);
    }

    /// <summary>Returns the cards of each link, with those of the links that were merged into it.</summary>
    public async Task<ILookup<LinkId, PostCard>> ReadAsync(LinkId[] links, CancellationToken cancellation)
    {
        // An account has one voice, however often it posts a link.
        var keys = await db.QueryAsync<CardKey>(
            SqlText.PreferIndexes($"""
                SELECT link.id AS link_id, name.id AS name_id, card.post_id FROM unnest({links}) AS link (id),
                LATERAL (
                    SELECT link.id
                    UNION ALL
                    (SELECT id FROM links WHERE merged_into = link.id OR leads_to = link.id LIMIT {SampleSize})) name,
                LATERAL (
                    SELECT DISTINCT ON (author_id) post_id FROM post_cards WHERE link_id = name.id
                    ORDER BY author_id, restrictions, gift_url IS NULL, created_at LIMIT {SampleSize}) card
                """),
            cancellation);
        PostId[] posts = [.. keys.Select(key => key.PostId).Distinct()];
        var cards = await db.PostCards.AsNoTracking()
            .Where(card => posts.Contains(card.PostId))
            .ToListAsync(cancellation);
        return keys
            .Join(
                cards, key => (key.NameId, key.PostId), card => (card.LinkId, card.PostId), (key, card) => (key, card))
            .ToLookup(pair => pair.key.LinkId, pair => pair.card);
    }

    /// <param name="NameId">The link itself, or one that was merged into it.</param>
    private sealed record CardKey(LinkId LinkId, LinkId NameId, PostId PostId);
}
