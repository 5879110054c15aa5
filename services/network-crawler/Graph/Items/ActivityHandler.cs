using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Text;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Stores saved links and the API's activities, which make their items candidates for followers.</summary>
internal sealed class ActivityHandler(CrawlerDb db, ItemCatalog items, TimeProvider clock)
    : IHandler<ActivityAdded>, IHandler<ActivityRemoved>
{
    public async Task HandleAsync(IReadOnlyList<ActivityAdded> events, CancellationToken cancellation)
    {
        List<ItemMention> mentions = [];
        List<ItemAdd> adds = [];
        foreach (var activity in events.Where(activity => !activity.IsPost))
        {
            var item = LinkIdentity.ItemName(activity.Item);
            var source = activity.IsFromMember ? ItemSource.Member : ItemSource.Admin;
            mentions.Add(new ItemMention(item, ItemName.AuthorOf(item), activity.CreatedAt, source));
            adds.Add(ToRow(activity.Id, activity.Version, activity.Actor, item, activity.CreatedAt) with
            {
                Text = activity.Text is null ? null : OutsideText.Clean(activity.Text, activity.Text.Length),
                IsFromMember = activity.IsFromMember,
                WrittenAt = activity.WrittenAt ?? clock.GetUtcNow(),
            });
        }

        await items.AddAsync(mentions, cancellation);
        await StoreAsync(adds, cancellation);
    }

    public Task HandleAsync(IReadOnlyList<ActivityRemoved> events, CancellationToken cancellation)
    {
        // A removal does not say who wrote the activity. If it arrives first, it is trusted no more than a member.
        var tombstones = events.Where(removal => !removal.IsPost).Select(removal =>
            ToRow(removal.Id, removal.Version, removal.Actor, LinkIdentity.ItemName(removal.Item), removal.At) with
            {
                Actor = null,
                IsRemoved = true,
                IsFromMember = true,
                WrittenAt = removal.At,
            });
        return StoreAsync([.. tombstones], cancellation);
    }

    private static ItemAdd ToRow(string id, long version, string actor, string item, DateTimeOffset at) =>
        new(NameId.Of(id), version, AccountId.Of(actor), ItemId.Of(item), at, IsRemoved: false) { Actor = actor };

    private async Task StoreAsync(List<ItemAdd> adds, CancellationToken cancellation)
    {
        if (adds.Count == 0)
        {
            return;
        }

        var rows = BulkRows.Of(adds.GroupBy(add => add.Id).OrderBy(versions => versions.Key).Select(versions =>
            versions.MaxBy(add => add.Version)! with
            {
                WrittenAt = versions.Min(add => add.WrittenAt),
                IsFromMember = versions.All(add => add.IsFromMember),
            }));

        // The higher version stands. Every version, however late it arrives, tells when and by whom the activity was
        // first written. A row from release 1.0 keeps its null time, which sorts before all others.
        await db.ExecuteAsync(
            SqlText.PreferIndexes(
                $"""
                INSERT INTO item_adds AS a ({rows.Columns}) SELECT * FROM {rows} AS incoming
                ON CONFLICT (id) DO UPDATE SET {rows.SetAllExcept("id", "written_at", "is_from_member")}
                WHERE excluded.version > a.version;
                UPDATE item_adds a SET written_at = least(a.written_at, incoming.written_at),
                    is_from_member = a.is_from_member AND incoming.is_from_member
                FROM {rows} AS incoming
                WHERE a.id = incoming.id AND a.written_at IS NOT NULL
                    AND (incoming.written_at < a.written_at OR (a.is_from_member AND NOT incoming.is_from_member))
                """),
            cancellation);
    }
}
