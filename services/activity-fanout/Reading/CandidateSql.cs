using Weir.ActivityFanout.Delivery;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>
/// Queries that find, by index alone, the activities that may be in a feed. They miss none, and <see cref="FeedSql"/>
/// then judges each.
/// </summary>
internal static class CandidateSql
{
    /// <summary>Reads a following feed from every followed timeline. It serves the pages past the horizon.</summary>
    public const string AllFollowedTimelines = $"""
        SELECT DISTINCT *, {NoHorizon} FROM (
            SELECT newest.* FROM ({Followed}) followed, LATERAL (
                SELECT created_at, activity_id FROM timelines
                WHERE target_id = followed.target_id AND {BelowCursor} {NewestFirst}
            ) newest
        ) every {NewestFirst}
        """;

    private const string NewestFirst = "ORDER BY created_at DESC, activity_id DESC LIMIT @limit";
    private const string NoHorizon = "NULL::timestamptz AS horizon";
    private const string BelowCursor = "(created_at, activity_id) < (@time, @id)";
    private const string Followed = "SELECT target_id FROM follows WHERE viewer_id = @subject AND is_active";

    private const string TargetsWithoutEntries =
        "SELECT id FROM targets WHERE is_merged UNION ALL SELECT target_id FROM fanout_jobs";

    private const string Global = $"""
        SELECT created_at, id AS activity_id, {NoHorizon} FROM activities
        WHERE is_shown AND (created_at, id) < (@time, @id) {NewestFirst}
        """;

    private const string OneTimeline = $"""
        SELECT created_at, activity_id, {NoHorizon} FROM timelines
        WHERE target_id = @subject AND {BelowCursor} {NewestFirst}
        """;

    // This is one statement, so that it sees a fan-out that ends, or a feed that is trimmed, from one side only. When
    // the entries alone fill the batch, nothing older than the last of them is read from the merged timelines. A feed
    // with nothing above its horizon gives one row that has only the horizon.
    private static readonly string EntriesAndMergedTimelines = $"""
        WITH written AS (
            SELECT created_at, activity_id FROM entries WHERE viewer_id = @subject AND {BelowCursor} {NewestFirst}
        )
        SELECT found.*, horizon FROM feeds LEFT JOIN (
            SELECT * FROM written
            UNION
            (SELECT newest.* FROM ({Followed} AND target_id = ANY(ARRAY({TargetsWithoutEntries}))) followed, LATERAL (
                SELECT created_at, activity_id FROM timelines
                WHERE target_id = followed.target_id AND route <> {FanoutRoute.Written:D} AND {BelowCursor}
                    AND created_at >= (
                        SELECT CASE WHEN count(*) = @limit THEN min(created_at) ELSE '-infinity' END FROM written)
                {NewestFirst}
            ) newest {NewestFirst})
        ) found ON horizon IS NULL OR created_at > horizon
        WHERE viewer_id = @subject {NewestFirst}
        """;

    /// <summary>Selects the next candidates below a cursor. For a following feed, it stops at the horizon.</summary>
    public static string Next(FeedKind kind) => kind switch
    {
        FeedKind.Global => Global,
        FeedKind.Following => EntriesAndMergedTimelines,
        _ => OneTimeline,
    };

    /// <summary>Selects the id of everything that may be in a feed, each once.</summary>
    public static string All(FeedKind kind) => kind switch
    {
        FeedKind.Global => "SELECT id AS activity_id FROM activities WHERE is_shown",
        FeedKind.Following => $"SELECT DISTINCT activity_id FROM timelines WHERE target_id = ANY(ARRAY({Followed}))",
        _ => "SELECT activity_id FROM timelines WHERE target_id = @subject",
    };
}
