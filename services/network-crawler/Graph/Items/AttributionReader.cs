using Weir.NetworkCrawler.Graph.Signals;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Loads what <see cref="AttributionRule"/> needs to know about items, and applies it.</summary>
internal sealed class AttributionReader(CrawlerDb db)
{
    /// <summary>Returns the attribution of each item that is stored.</summary>
    public async Task<Dictionary<ViewedItem, Attribution>> ReadAsync(
        IReadOnlyCollection<ViewedItem> items, CancellationToken cancellation)
    {
        if (items.Count == 0)
        {
            return [];
        }

        // There is a row for each activity on an item, or one row if it has none. Release 1.0 stored no DID with an
        // activity, so that is taken from any edge of the actor's.
        var rows = await db.QueryAsync<Row>(
            SqlText.PreferIndexes(
                $"""
                SELECT asked.viewer_id, asked.item_id, i.name, i.creator, claim.creator AS claimed_creator,
                    i.is_provisional, i.introduced_at, i.sharer_id, i.has_several_sharers,
                    a.id AS add_id, a.version, a.actor_id, a.created_at, a.is_removed, a.text, a.is_from_member,
                    a.written_at,
                    coalesce(
                        a.actor,
                        (SELECT to_name FROM edges WHERE to_id = a.actor_id LIMIT 1),
                        (SELECT from_name FROM edges WHERE from_id = a.actor_id LIMIT 1)) AS actor,
                    (SELECT true FROM edges
                        WHERE (from_id, kind, to_id) = (asked.viewer_id, {RelationshipKind.Follows}, a.actor_id))
                        AS is_followed
                FROM {BulkRows.Of(items.Distinct())} AS asked
                JOIN items i ON i.id = asked.item_id
                LEFT JOIN creator_claims claim ON (claim.viewer_id, claim.item_id) = (asked.viewer_id, asked.item_id)
                LEFT JOIN item_adds a ON a.item_id = asked.item_id
                """),
            cancellation);
        return rows.GroupBy(row => new ViewedItem(row.ViewerId, row.ItemId))
            .ToDictionary(ofItem => ofItem.Key, ofItem => Decide([.. ofItem]));
    }

    /// <summary>Gives each signal that names no creator the one that its item has for that viewer.</summary>
    public async Task<List<Signal>> FillInCreatorsAsync(List<Signal> signals, CancellationToken cancellation)
    {
        var found = await ReadAsync([.. signals.Select(ItemToLookUp).OfType<ViewedItem>()], cancellation);
        return signals.ConvertAll(signal => ItemToLookUp(signal) is { } item
            ? signal with { Creator = found.GetValueOrDefault(item)?.Creator }
            : signal);

        static ViewedItem? ItemToLookUp(Signal signal) =>
            signal is { Creator: null, ItemId: { } item } ? new ViewedItem(signal.ViewerId, item) : null;
    }

    private static Attribution Decide(List<Row> rows)
    {
        var item = rows[0];
        var facts = new ItemFacts(
            item.Name,
            item.Creator,
            item.ClaimedCreator,
            item.IsProvisional,
            item.IntroducedAt,
            item.SharerId,
            item.HasSeveralSharers);
        return AttributionRule.Decide(
            facts,
            rows.Where(row => row.AddId is not null).Select(ToActivity),
            actor => actor == item.ViewerId || rows.Exists(row => row.ActorId == actor && row.IsFollowed == true));
    }

    private static ItemAdd ToActivity(Row row) => new(
        row.AddId!.Value,
        row.Version!.Value,
        row.ActorId!.Value,
        row.ItemId,
        row.CreatedAt!.Value,
        row.IsRemoved!.Value)
    {
        Actor = row.Actor,
        Text = row.Text,
        IsFromMember = row.IsFromMember!.Value,
        WrittenAt = row.WrittenAt,
    };

    private sealed record Row(
        AccountId? ViewerId,
        ItemId ItemId,
        string Name,
        string? Creator,
        string? ClaimedCreator,
        bool IsProvisional,
        DateTimeOffset? IntroducedAt,
        AccountId? SharerId,
        bool HasSeveralSharers,
        long? AddId,
        long? Version,
        AccountId? ActorId,
        string? Actor,
        DateTimeOffset? CreatedAt,
        bool? IsRemoved,
        string? Text,
        bool? IsFromMember,
        DateTimeOffset? WrittenAt,
        bool? IsFollowed);
}
