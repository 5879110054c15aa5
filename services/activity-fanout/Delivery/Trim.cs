namespace Weir.ActivityFanout.Delivery;

internal static class Trim
{
    /// <summary>Leaves each viewer their newest <paramref name="most"/> entries, and moves the horizon past those that go.</summary>
    public static Task ViewersAsync(FanoutDb db, long[] viewers, int most, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        WITH overfull AS (
            SELECT viewer, created_at FROM unnest({viewers}) AS viewer, LATERAL (
                SELECT created_at FROM entries WHERE viewer_id = viewer ORDER BY created_at DESC OFFSET {most} LIMIT 1
            ) first_too_many
        ), moved AS (
            UPDATE feeds SET horizon = greatest(horizon, created_at) FROM overfull WHERE viewer_id = viewer RETURNING viewer_id, horizon
        )
        DELETE FROM entries WHERE ctid = ANY(ARRAY(
            SELECT old.ctid FROM moved, LATERAL (
                SELECT ctid FROM entries WHERE viewer_id = moved.viewer_id AND created_at <= moved.horizon OFFSET 0
            ) old))
        """,
        cancellation);
}
