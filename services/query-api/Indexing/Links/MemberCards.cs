using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>Reads and writes the cards that members attached to links for themselves.</summary>
internal sealed class MemberCards(QueryDb db)
{
    public async Task WriteAsync(IEnumerable<MemberCard> cards, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(cards
            .Where(card => card.Card.Title is not null)
            .OrderByDescending(card => card.CreatedAt)
            .DistinctBy(card => (card.MemberId, card.LinkId)));
        if (rows.Count == 0)
        {
            return;
        }

        await db.ExecuteAsync(
            $"""
            INSERT INTO member_cards AS stored ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (member_id, link_id) DO UPDATE SET {rows.SetAllExcept("member_id", "link_id")}
            WHERE excluded.created_at > stored.created_at
            """,
            cancellation);
    }

    public Task<List<MemberCard>> FindAsync(AccountId member, LinkId[] links, CancellationToken cancellation) =>
        db.MemberCards.AsNoTracking()
            .Where(card => card.MemberId == member && links.Contains(card.LinkId))
            .ToListAsync(cancellation);

    /// <summary>Deletes the cards that the member attached up to a time.</summary>
    public Task ForgetAsync(AccountId member, DateTimeOffset upTo, CancellationToken cancellation) =>
        db.MemberCards.Where(card => card.MemberId == member && card.CreatedAt <= upTo)
            .ExecuteDeleteAsync(cancellation);
}
