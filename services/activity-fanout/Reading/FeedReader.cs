using Npgsql;
using Weir.Internal.V1;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>Reads one page of a feed.</summary>
internal sealed class FeedReader(FeedDatabase database, CandidateReader candidates)
{
    private const int MaxBatchSize = 20_000;
    private const int BatchGrowth = 4;

    public async Task<ListFeedResponse> ReadAsync(ReadFeedRequest request, CancellationToken cancellation)
    {
        var feed = SelectedFeed.Of(request.Query, request.Excluded);
        var pageSize = Paging.Size(request.PageSize);
        var start = Paging.ReadToken<FeedCursor>(request.PageToken, feed.PagingQuery) ?? FeedCursor.Top;

        // One row more than the page tells whether there is another page.
        var wanted = pageSize + 1;
        var rows = await ReadFirstBatchAsync(feed, start, wanted, cancellation);
        if (rows.Count < wanted)
        {
            rows = await ReadInBatchesAsync(feed, start, wanted, cancellation);
        }

        var page = new ListFeedResponse
        {
            Activities = { rows.Take(pageSize).Select(row => ActivityView.Of(row, feed.Viewer)) },
            HasMore = rows.Count > pageSize,
        };
        if (page.HasMore)
        {
            var last = rows[pageSize - 1];
            page.NextPageToken = Paging.WriteToken(feed.PagingQuery, FeedCursor.Of(last.CreatedAt, last.Id));
        }

        if (request.IncludeTotal)
        {
            var total = await database.QueryAsync<long>(
                FeedSql.For(feed.Kind).Total, feed.ToParameters(), cancellation);
            page.TotalSize = int.CreateSaturating(total.Single());
        }

        return page;
    }

    /// <summary>
    /// Half as many again as are wanted leaves room for candidates that turn out not to be in the feed.
    /// </summary>
    private static int FirstBatchSize(int wanted) => wanted + (wanted / 2);

    /// <summary>Finds and judges one batch of candidates in a single statement, which fills most pages.</summary>
    private Task<List<FeedRow>> ReadFirstBatchAsync(
        SelectedFeed feed, FeedCursor start, int wanted, CancellationToken cancellation)
    {
        NpgsqlParameter[] parameters =
        [
            .. feed.ToParameters(),
            .. start.ToParameters(FirstBatchSize(wanted)),
            new NpgsqlParameter<int>("wanted", wanted),
        ];
        return database.QueryAsync<FeedRow>(FeedSql.For(feed.Kind).FirstBatch, parameters, cancellation);
    }

    /// <summary>Takes ever larger batches, so that a filter or a block never leaves a page short.</summary>
    private async Task<List<FeedRow>> ReadInBatchesAsync(
        SelectedFeed feed, FeedCursor start, int wanted, CancellationToken cancellation)
    {
        var rows = new List<FeedRow>();
        var batchSize = FirstBatchSize(wanted);
        FeedCursor? next = start;
        while (next is not null && rows.Count < wanted)
        {
            var batch = await candidates.ReadAsync(feed, next.Value, batchSize, cancellation);
            if (batch.Candidates.Count > 0)
            {
                rows.AddRange(await JudgeAsync(feed, batch.Candidates, wanted - rows.Count, cancellation));
            }

            next = batch.Next;
            batchSize = Math.Min(batchSize * BatchGrowth, MaxBatchSize);
        }

        return rows;
    }

    private Task<List<FeedRow>> JudgeAsync(
        SelectedFeed feed, List<FeedCursor> batch, int wanted, CancellationToken cancellation)
    {
        NpgsqlParameter[] parameters =
        [
            .. feed.ToParameters(),
            new NpgsqlParameter<long[]>("ids", [.. batch.Select(candidate => candidate.Id.Value)]),
            new NpgsqlParameter<DateTimeOffset[]>("times", [.. batch.Select(candidate => candidate.Time)]),
            new NpgsqlParameter<int>("wanted", wanted),
        ];
        return database.QueryAsync<FeedRow>(FeedSql.For(feed.Kind).GivenCandidates, parameters, cancellation);
    }
}
