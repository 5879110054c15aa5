using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>
/// Turns what release 1.0 stored about a link into evidence. That release kept only its conclusions: the winning card,
/// and the link merged into. As evidence they are judged like any other, and so a false merge is undone.
/// </summary>
internal sealed class Release1Links(QueryDb db)
{
    public async Task AdoptAsync(ShareLock locked, List<StoredLink> links, CancellationToken cancellation)
    {
        if (links.Count == 0)
        {
            return;
        }

        await AdoptCardsAsync(locked, [.. links.Select(link => link.Id)], cancellation);

        LinkId[] targetIds = [.. links.Select(link => link.MergedInto).OfType<LinkId>()];
        var targets = await db.Links.AsNoTracking()
            .Where(link => targetIds.Contains(link.Id))
            .ToDictionaryAsync(link => link.Id, cancellation);
        List<StoredPage> pages = [];
        List<LinkId> doubted = [];
        foreach (var link in links.Where(link => link.LeadsTo is null))
        {
            var end = link.MergedInto is { } id ? targets.GetValueOrDefault(id, link) : link;
            var card = end.Claim is { IsFromPage: true } ? end.Card : Card.Empty;
            if (card.Title is not null && end.CardAuthorId is not null)
            {
                // A post filled the gaps in this card, and it is not known which parts those are.
                card = new Card(card.Title);
                doubted.Add(link.Id);
            }

            if (LinkIdentity.Of(link.Url) is not { } from || LinkIdentity.Of(end.Url) is not { } to)
            {
                continue;
            }

            if (!SamePage.ByRedirect(from, to) || SamePage.IsSamePathElsewhere(from, to))
            {
                doubted.Add(link.Id);
            }
            else if (end != link || card.Title is not null)
            {
                pages.Add(StoredPage.Of(from, to, card, Byline.Empty, isArticle: card.Description is not null));
            }
        }

        // What these pages really say can only be told by fetching them again.
        await db.ExecuteAsync($"UPDATE links SET preview_due_at = now() WHERE id = ANY({doubted})", cancellation);
        var crowded = await StoredPages.AddAsync(locked, pages, cancellation);

        // A wall can become plain only now, after some of its links have been mended. They are mended again.
        await db.ExecuteAsync(
            $"UPDATE links SET rules_version = 0 WHERE id = ANY({crowded.Except(links.Select(link => link.Id))})",
            cancellation);
    }

    /// <summary>
    /// The post that supplied a card is found by its author. One that has expired gets the link's id.
    /// </summary>
    private static Task<int> AdoptCardsAsync(ShareLock locked, LinkId[] links, CancellationToken cancellation)
    {
        var card = SqlText.Raw(string.Join(", ", Card.ColumnNames));
        return locked.Db.ExecuteAsync(
            $"""
            INSERT INTO post_cards (link_id, author_id, post_id, created_at, restrictions, {card})
            SELECT link.id, card_author_id, coalesce(post.id, link.id), card_at, coalesce(post.restrictions, 0), {card}
            FROM links link
            LEFT JOIN LATERAL (
                SELECT id, restrictions, is_deleted FROM posts
                WHERE author_id = card_author_id AND (link.id = ANY(link_ids) OR is_deleted)
                ORDER BY is_deleted, created_at LIMIT 1) post ON true
            WHERE link.id = ANY({links}) AND card_author_id IS NOT NULL AND isfinite(card_at)
                AND post.is_deleted IS NOT TRUE
                AND NOT EXISTS (SELECT FROM post_cards WHERE link_id = link.id AND author_id = card_author_id)
            """,
            cancellation);
    }
}
