using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>Writes the items of lists and feeds, and tells whoever depends on a list that it has changed.</summary>
internal sealed class SourceItems(QueryDb db, ViewerChangeLog changeLog, WorkSignal<SourceWorker> worker)
{
    /// <summary>Adds items, or notes that they were seen again. A tombstone always wins.</summary>
    public Task PutAsync(IEnumerable<SourceItem> items, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(items
            .OrderBy(item => (item.SourceId, item.RecordId, item.Did is not null))
            .DistinctBy(item => (item.SourceId, item.RecordId)));
        return db.ExecuteAsync(
            $"""
            INSERT INTO source_items AS stored ({rows.Columns})
            SELECT * FROM {rows} AS incoming WHERE EXISTS (SELECT FROM sources WHERE id = incoming.source_id)
            ON CONFLICT (source_id, record_id) DO UPDATE SET {rows.SetAllExcept("source_id", "record_id")}
            WHERE stored.did IS NOT NULL
            """,
            cancellation);
    }

    /// <summary>Deletes the items and the tombstones that were last seen before a time.</summary>
    public Task DeleteUnseenAsync(SourceId source, DateTimeOffset since, CancellationToken cancellation) =>
        db.SourceItems.Where(item => item.SourceId == source && item.SeenAt < since).ExecuteDeleteAsync(cancellation);

    /// <summary>Has the DID filter follow the lists, and the members who have muted them loaded again.</summary>
    public async Task AnnounceAsync(SourceId[] lists, CancellationToken cancellation)
    {
        var muters = await db.QueryAsync<string>(
            $"""
            UPDATE sources SET needs_watching = true WHERE id = ANY({lists});
            SELECT DISTINCT member FROM subscriptions WHERE source_id = ANY({lists}) AND is_mute
            """,
            cancellation);
        if (muters.Count > 0)
        {
            await changeLog.AppendAsync(GraphPart.Edges, muters.Select(AccountId.Of));
        }

        worker.Set();
    }
}
