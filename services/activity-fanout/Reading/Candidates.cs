using Npgsql;
using Weir.ActivityFanout.Delivery;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>A place in a feed. Feeds run from the highest place down.</summary>
internal readonly record struct Place(DateTimeOffset Time, long Id)
{
    public static readonly Place Top = new(DateTimeOffset.MaxValue, long.MaxValue);
}

/// <summary>Finds, by index alone, the next activities that may be in a feed. It misses none; <see cref="FeedSql"/> judges them.</summary>
internal sealed class Candidates(FeedDatabase database)
{
    private const string Newest = "ORDER BY 1 DESC, 2 DESC LIMIT @limit";
    private const string Before = "(created_at, activity_id) < (@time, @id)";
    private const string Followed = "SELECT target_id FROM follows WHERE viewer_id = @subject AND is_active";

    private const string WithoutEntries = "SELECT id FROM targets WHERE is_merged UNION ALL SELECT target_id FROM fanout_jobs";

    private const string Global = $"SELECT created_at, id FROM activities WHERE is_shown AND (created_at, id) < (@time, @id) {Newest}";
    private const string OneTimeline = $"SELECT created_at, activity_id FROM timelines WHERE target_id = @subject AND {Before} {Newest}";

    private const string EveryTimeline = $"""
        SELECT DISTINCT * FROM (
            SELECT newest.* FROM ({Followed}) followed,
            LATERAL (SELECT created_at, activity_id FROM timelines WHERE target_id = followed.target_id AND {Before} {Newest}) newest
        ) every {Newest}
        """;

    // One statement, so that a fan-out that ends or a feed that is trimmed meanwhile is seen from one side only. Where the entries
    // alone fill the batch, nothing older than the last of them can be in it, and most merged timelines have nothing to give.
    private static readonly string EntriesAndMerged = $"""
        WITH written AS (SELECT created_at, activity_id FROM entries WHERE viewer_id = @subject AND {Before} {Newest})
        SELECT found.*, horizon FROM feeds LEFT JOIN (
            SELECT * FROM written
            UNION
            (SELECT newest.* FROM ({Followed} AND target_id = ANY(ARRAY({WithoutEntries}))) followed, LATERAL (
                SELECT created_at, activity_id FROM timelines
                WHERE target_id = followed.target_id AND route <> {FanoutRoute.Written:D} AND {Before}
                    AND created_at >= (SELECT CASE WHEN count(*) = @limit THEN min(created_at) ELSE '-infinity' END FROM written)
                {Newest}
            ) newest {Newest})
        ) found ON horizon IS NULL OR created_at > horizon
        WHERE viewer_id = @subject {Newest}
        """;

    /// <summary>The id of everything that may be in a feed, each once.</summary>
    public static string EveryIdSql(FeedKind kind) => kind switch
    {
        FeedKind.Global => "SELECT id FROM activities WHERE is_shown",
        FeedKind.Following => $"SELECT DISTINCT activity_id AS id FROM timelines WHERE target_id = ANY(ARRAY({Followed}))",
        _ => "SELECT activity_id AS id FROM timelines WHERE target_id = @subject",
    };

    /// <summary>The places that are quickest to find, with none left out among them. Its parameters are a <see cref="Batch"/>.</summary>
    public static string NearestSql(FeedKind kind) =>
        kind switch { FeedKind.Global => Global, FeedKind.Following => EntriesAndMerged, _ => OneTimeline };

    public static NpgsqlParameter[] Batch(Place before, int limit) =>
    [
        new NpgsqlParameter<DateTimeOffset>("time", before.Time),
        new NpgsqlParameter<long>("id", before.Id),
        new NpgsqlParameter<int>("limit", limit),
    ];

    /// <summary>Up to <paramref name="limit"/> places below <paramref name="before"/>, and where to go on from, if anywhere.</summary>
    public async Task<(List<Place> Places, Place? Next)> ReadAsync(Selection feed, Place before, int limit, CancellationToken cancellation)
    {
        var sql = feed.Kind == FeedKind.Following ? EveryTimeline : NearestSql(feed.Kind);
        if (feed.Kind == FeedKind.Following)
        {
            var rows = await database.QueryAsync(EntriesAndMerged, Parameters(), ReadWithHorizon, cancellation);
            List<Place> kept = [.. rows.Select(row => row.Place).OfType<Place>()];
            var horizon = rows.FirstOrDefault().Horizon;
            if (kept.Count > 0 || horizon is null)
            {
                return (kept, kept.Count == limit || (kept.Count > 0 && horizon is not null) ? kept[^1] : null);
            }
        }

        var places = await database.QueryAsync(sql, Parameters(), ReadPlace, cancellation);
        return (places, places.Count == limit ? places[^1] : null);

        NpgsqlParameter[] Parameters() => [new NpgsqlParameter<long>("subject", feed.SubjectId), .. Batch(before, limit)];
    }

    private static Place ReadPlace(NpgsqlDataReader row) => new(row.GetFieldValue<DateTimeOffset>(0), row.GetInt64(1));

    private static (Place? Place, DateTimeOffset? Horizon) ReadWithHorizon(NpgsqlDataReader row) =>
        (row.IsDBNull(0) ? null : ReadPlace(row), row.GetFieldValue<DateTimeOffset?>(2));
}
