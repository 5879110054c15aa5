using Microsoft.Extensions.Options;
using Weir.Shared.Ids;
using Weir.Shared.Storage;

namespace Weir.ActivityFanout.Delivery;

/// <summary>
/// Leaves viewers their newest entries, and moves each feed's horizon past the entries that it deletes.
/// </summary>
internal sealed class EntryTrimmer(FanoutDb db, IOptions<FeedOptions> options)
{
    public Task TrimAsync(IReadOnlyList<AccountId> viewers, CancellationToken cancellation) => db.ExecuteAsync(
        SqlText.PreferIndexes($"""
            WITH overfull AS (
                SELECT viewer, created_at FROM unnest({viewers}) AS viewer, LATERAL (
                    SELECT created_at FROM entries WHERE viewer_id = viewer
                    ORDER BY created_at DESC OFFSET {options.Value.MaxEntries} LIMIT 1
                ) first_too_many
            ), moved AS (
                UPDATE feeds SET horizon = greatest(horizon, created_at) FROM overfull WHERE viewer_id = viewer
                RETURNING viewer_id, horizon
            )
            DELETE FROM entries WHERE ctid = ANY(ARRAY(
                SELECT old.ctid FROM moved, LATERAL (
                    SELECT ctid FROM entries WHERE viewer_id = moved.viewer_id AND created_at <= moved.horizon OFFSET 0
                ) old))
            """),
        cancellation);
}
