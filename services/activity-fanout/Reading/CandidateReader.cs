using Weir.ActivityFanout.Activities;

namespace Weir.ActivityFanout.Reading;

/// <summary>Reads a feed's candidates in batches: from a viewer's entries first, and then from the timelines.</summary>
internal sealed class CandidateReader(FeedDatabase database)
{
    public async Task<CandidateBatch> ReadAsync(
        SelectedFeed feed, FeedCursor below, int limit, CancellationToken cancellation)
    {
        var rows = await QueryAsync(CandidateSql.Next(feed.Kind));
        var candidates = CursorsOf(rows);
        var hasHorizon = rows.Exists(row => row.Horizon is not null);
        if (hasHorizon)
        {
            // Even a short batch is not the end, because the timelines go on below the horizon.
            if (candidates.Count > 0)
            {
                return new CandidateBatch(candidates, candidates[^1]);
            }

            candidates = CursorsOf(await QueryAsync(CandidateSql.AllFollowedTimelines));
        }

        return new CandidateBatch(candidates, candidates.Count == limit ? candidates[^1] : null);

        Task<List<CandidateRow>> QueryAsync(string sql) =>
            database.QueryAsync<CandidateRow>(
                sql, [feed.ToSubjectParameter(), .. below.ToParameters(limit)], cancellation);
    }

    private static List<FeedCursor> CursorsOf(List<CandidateRow> rows) => rows
        .Where(row => row.ActivityId is not null)
        .Select(row => FeedCursor.Of(row.CreatedAt!.Value, row.ActivityId!.Value))
        .ToList();

    /// <summary>A row of <see cref="CandidateSql"/>. Only a following feed has a horizon.</summary>
    private sealed record CandidateRow
    {
        public DateTimeOffset? CreatedAt { get; init; }

        public ActivityId? ActivityId { get; init; }

        public DateTimeOffset? Horizon { get; init; }
    }
}
