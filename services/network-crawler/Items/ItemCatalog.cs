using Weir.NetworkCrawler.Signals;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.NetworkCrawler.Items;

/// <summary>What a signal or an activity tells of an item.</summary>
internal sealed record ItemMention(string Name, string? Creator, DateTimeOffset At, bool IsPermanent)
{
    public long Id { get; } = NameId.Of(Name);

    public string? Site => Name.StartsWith("https://", StringComparison.Ordinal) ? LinkIdentity.Of(Name)?.Site : null;
}

internal sealed class ItemCatalog(CrawlerDb db)
{
    /// <summary>Notes the signals' items, and returns the signals with the creators that they left out and Weir knows.</summary>
    public async Task<List<Signal>> NoteAsync(List<Signal> signals, CancellationToken cancellation)
    {
        await NoteAsync(
            signals.Where(s => s.Item is not null).Select(s => new ItemMention(s.Item!, s.Creator, s.At, !s.IsFromFirehose)), cancellation);

        long[] anonymous = [.. signals.Where(signal => signal.Creator is null).Select(signal => signal.ItemId).OfType<long>()];
        var creators = anonymous.Length == 0
            ? []
            : await db.Items.Where(item => anonymous.Contains(item.Id))
                .Select(i => new { i.Id, i.Creator })
                .ToDictionaryAsync(i => i.Id, i => i.Creator, cancellation);
        return signals.ConvertAll(s =>
            s is { Creator: null, ItemId: { } item } ? s with { Creator = creators.GetValueOrDefault(item) } : s);
    }

    /// <summary>
    /// Erases what these creators made before their accounts were deleted. It follows the commit of a deletion and of a post alike, so
    /// whichever comes second sees the other.
    /// </summary>
    public Task EraseAsync(long[] creators, CancellationToken cancellation) => creators.Length == 0 ? Task.CompletedTask : db.ExecuteAsync(
        $"""
        UPDATE items i SET is_deleted = true, text = NULL, link = NULL, sites = NULL FROM accounts a
        WHERE a.id = ANY({creators}) AND a.erased_at IS NOT NULL AND i.creator_id = a.id AND i.created_at <= a.erased_at AND NOT is_deleted
        """,
        cancellation);

    /// <summary>Adds the items that are new. The first creator named for an item stands.</summary>
    public async Task NoteAsync(IEnumerable<ItemMention> mentions, CancellationToken cancellation)
    {
        var rows = mentions.GroupBy(mention => mention.Id).OrderBy(item => item.Key).Column(item => item.First() with
        {
            Creator = item.Select(mention => mention.Creator).FirstOrDefault(creator => creator is not null),
            At = item.Min(mention => mention.At),
            IsPermanent = item.Any(mention => mention.IsPermanent) && Signal.AuthorOf(item.First().Name) is null,
        });
        if (rows.Length == 0)
        {
            return;
        }

        // Rows that would not change are left out first, since ON CONFLICT would lock each of them, and popular items
        // are the same in every batch.
        await db.ExecuteAsync(
            $"""
            INSERT INTO items AS i (id, name, creator, creator_id, created_at, is_permanent, sites, is_deleted, is_reply, restrictions)
            SELECT m.*, false, false, 0 FROM unnest({rows.Column(m => m.Id)}, {rows.Column(m => m.Name)}, {rows.Column(m => m.Creator)},
                {rows.Column(m => m.Creator is null ? (long?)null : NameId.Of(m.Creator))},
                {rows.Column(m => m.At)}, {rows.Column(m => m.IsPermanent)},
                {rows.Column(m => m.Site)}) AS m (id, name, creator, creator_id, created_at, is_permanent, site)
            WHERE NOT EXISTS (SELECT FROM items k WHERE k.id = m.id AND (k.creator IS NOT NULL OR m.creator IS NULL)
                AND (k.is_permanent OR NOT m.is_permanent) AND (k.created_at <= m.created_at OR k.revision IS NOT NULL))
            ORDER BY m.id
            ON CONFLICT (id) DO UPDATE
                SET creator = coalesce(i.creator, excluded.creator), creator_id = coalesce(i.creator_id, excluded.creator_id),
                created_at = CASE WHEN i.revision IS NULL THEN least(i.created_at, excluded.created_at) ELSE i.created_at END,
                is_permanent = i.is_permanent OR excluded.is_permanent
            """,
            cancellation);
    }
}
