namespace Weir.QueryApi.Shares;

/// <summary>Writes links. Needs <see cref="QueryDb.ChangeSharesAsync"/>.</summary>
internal sealed class LinkWriter(QueryDb db, ShareDeriver shares)
{
    /// <summary>The card time of a page's own preview, which is earlier than any post's.</summary>
    public static readonly DateTimeOffset FromThePage = DateTimeOffset.MinValue;

    /// <summary>Adds the links, or improves their spelling and card. The result does not depend on the order of mentions.</summary>
    public async Task NoteAsync(
        IEnumerable<(LinkMention Link, long? Author, DateTimeOffset CardAt, DateTimeOffset SeenAt)> mentions,
        CancellationToken cancellation)
    {
        var rows = mentions.GroupBy(mention => mention.Link.Id).Column(link => new
        {
            Id = link.Key,
            Spelling = link.Select(m => m.Link.Identity)
                .OrderBy(page => page.SpellingPenalty)
                .ThenBy(page => page.Url, StringComparer.Ordinal)
                .First(),
            Card = link.Where(m => m.Link.Title is not null).OrderBy(m => m.CardAt).FirstOrDefault(),
            SeenAt = link.Max(m => m.SeenAt),
        });
        if (rows.Length == 0)
        {
            return;
        }

        await db.ExecuteAsync(
            $"""
            INSERT INTO links AS l (id, canonical_url, url, site, awkwardness, seen_at, card_at, title, description, image_url,
                card_author_id)
            SELECT * FROM unnest({rows.Column(r => r.Id)}, {rows.Column(r => r.Spelling.CanonicalUrl)}, {rows.Column(r => r.Spelling.Url)},
                {rows.Column(r => r.Spelling.Site)}, {rows.Column(r => r.Spelling.SpellingPenalty)}, {rows.Column(r => r.SeenAt)},
                {rows.Column(r => r.Card.Link is null ? (DateTimeOffset?)null : r.Card.CardAt)}, {rows.Column(r => r.Card.Link?.Title)},
                {rows.Column(r => r.Card.Link?.Description)}, {rows.Column(r => r.Card.Link?.ImageUrl)},
                {rows.Column(r => r.Card.Author)})
            ON CONFLICT (id) DO UPDATE SET
                url = CASE WHEN (excluded.awkwardness, excluded.url COLLATE "C") < (l.awkwardness, l.url) THEN excluded.url ELSE l.url END,
                awkwardness = least(l.awkwardness, excluded.awkwardness),
                seen_at = greatest(l.seen_at, excluded.seen_at),
                card_at = least(l.card_at, excluded.card_at),
                title = CASE WHEN excluded.card_at < coalesce(l.card_at, 'infinity') THEN excluded.title ELSE l.title END,
                description = CASE WHEN excluded.card_at >= l.card_at OR excluded.card_at IS NULL THEN l.description
                    WHEN excluded.card_at = {FromThePage} THEN coalesce(excluded.description, l.description) ELSE excluded.description END,
                image_url = CASE WHEN excluded.card_at >= l.card_at OR excluded.card_at IS NULL THEN l.image_url
                    WHEN excluded.card_at = {FromThePage} THEN coalesce(excluded.image_url, l.image_url) ELSE excluded.image_url END,
                card_author_id = CASE WHEN excluded.card_at >= l.card_at OR excluded.card_at IS NULL THEN l.card_author_id
                    WHEN excluded.card_at = {FromThePage} AND (excluded.description || excluded.image_url) IS NULL THEN l.card_author_id
                    ELSE excluded.card_author_id END
            WHERE (excluded.awkwardness, excluded.url COLLATE "C") < (l.awkwardness, l.url)
                OR excluded.card_at < coalesce(l.card_at, 'infinity')
                OR excluded.seen_at > l.seen_at + interval '1 minute'
            """,
            cancellation);
    }

    /// <summary>Makes <paramref name="source"/> another name of <paramref name="target"/>, and moves its shares there.</summary>
    public async Task MergeAsync(long source, long target, CancellationToken cancellation)
    {
        var final = await db.Links.Where(link => link.Id == target).Select(link => link.MergedInto).FirstOrDefaultAsync(cancellation)
            ?? target;
        if (final == source)
        {
            return;
        }

        await db.ExecuteAsync(
            $"""
            UPDATE links SET merged_into = {final} WHERE id = {source} OR merged_into = {source};
            UPDATE links t SET (card_at, card_author_id, title, description, image_url)
                = (s.card_at, s.card_author_id, s.title, s.description, s.image_url)
            FROM links s WHERE t.id = {final} AND s.id = {source} AND t.card_at IS NULL;
            UPDATE alerts a SET link_id = {final}
            WHERE link_id = {source} AND NOT EXISTS (SELECT FROM alerts WHERE member = a.member AND link_id = {final})
            """,
            cancellation);
        await shares.DeriveAsync(
            await db.Shares.Where(share => share.LinkId == source).Select(share => share.PostId).ToListAsync(cancellation), cancellation);
    }
}
