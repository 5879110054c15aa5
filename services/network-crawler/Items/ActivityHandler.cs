using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Signals;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.NetworkCrawler.Items;

/// <summary>Makes the items of saved links and of the API's activities candidates for their actors' followers.</summary>
internal sealed class ActivityHandler(CrawlerDb db, ItemCatalog items) : IHandler<ActivityAdded>, IHandler<ActivityRemoved>
{
    public async Task HandleAsync(IReadOnlyList<ActivityAdded> events, CancellationToken cancellation)
    {
        var added = events.Where(activity => !activity.IsPost)
            .Column(activity => activity with { Item = LinkIdentity.ItemName(activity.Item) });
        await items.NoteAsync(
            added.Select(a => new ItemMention(a.Item, Signal.AuthorOf(a.Item), a.CreatedAt, IsPermanent: true)), cancellation);
        await StoreAsync(
            added.Select(a => new ItemAdd(NameId.Of(a.Id), a.Version, NameId.Of(a.Actor), NameId.Of(a.Item), a.CreatedAt, false)),
            cancellation);
    }

    public Task HandleAsync(IReadOnlyList<ActivityRemoved> events, CancellationToken cancellation) => StoreAsync(
        events.Where(a => !a.IsPost).Select(a => new ItemAdd(NameId.Of(a.Id), a.Version, NameId.Of(a.Actor), 0, a.At, true)),
        cancellation);

    private async Task StoreAsync(IEnumerable<ItemAdd> adds, CancellationToken cancellation)
    {
        var rows = adds.OrderBy(add => add.Id).ThenByDescending(add => add.Version).DistinctBy(add => add.Id).ToList();
        if (rows.Count > 0)
        {
            await db.ExecuteAsync(
                $"""
                INSERT INTO item_adds AS a (id, version, actor_id, item_id, created_at, is_removed)
                SELECT * FROM unnest({rows.Column(a => a.Id)}, {rows.Column(a => a.Version)}, {rows.Column(a => a.ActorId)},
                    {rows.Column(a => a.ItemId)}, {rows.Column(a => a.CreatedAt)}, {rows.Column(a => a.IsRemoved)})
                ON CONFLICT (id) DO UPDATE
                SET version = excluded.version, item_id = excluded.item_id, created_at = excluded.created_at,
                    is_removed = excluded.is_removed
                WHERE excluded.version > a.version
                """,
                cancellation);
        }
    }
}
