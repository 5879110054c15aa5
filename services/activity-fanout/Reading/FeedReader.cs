using Npgsql;
using Weir.Internal.V1;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

internal sealed class FeedReader(FeedDatabase database, Candidates candidates)
{
    private const int MaxCandidates = 20_000;

    public async Task<ListFeedResponse> ReadAsync(ReadFeedRequest request, CancellationToken cancellation)
    {
        var feed = Selection.Of(request.Query, request.Excluded);
        var size = Paging.Size(request.PageSize);

        // One more than the page tells whether there is another.
        var (start, wanted) = (StartOf(request.PageToken, feed), size + 1);
        var found = await FindAtOnceAsync(feed, start, wanted, cancellation) ?? await FindAsync(feed, start, wanted, cancellation);
        var page = new ListFeedResponse { Activities = { found.Take(size).Select(row => row.Activity) }, HasMore = found.Count > size };
        if (page.HasMore)
        {
            var last = found[size - 1].Place;
            page.NextPageToken = Paging.Token(feed.Name, last.Time.UtcTicks, last.Id);
        }

        if (request.IncludeTotal)
        {
            var total = await database.QueryAsync(FeedSql.For(feed.Kind).Total, feed.Parameters(), row => row.GetInt64(0), cancellation);
            page.TotalSize = int.CreateSaturating(total[0]);
        }

        return page;
    }

    private static Place StartOf(string token, Selection feed) =>
        Paging.Place(token, feed.Name, 2) is [var ticks, var id] ? new Place(Paging.Time(ticks), id) : Place.Top;

    private static int FirstBatch(int wanted) => wanted + (wanted / 2);

    private static (Place Place, Activity Activity) Read(NpgsqlDataReader row) => (ActivityView.PlaceOf(row), ActivityView.Of(row));

    /// <summary>Most pages are filled by the first batch of candidates, and then take one statement. Null for the others.</summary>
    private async Task<List<(Place Place, Activity Activity)>?> FindAtOnceAsync(
        Selection feed, Place start, int wanted, CancellationToken cancellation)
    {
        var found = await database.QueryAsync(
            FeedSql.For(feed.Kind).WholePage,
            [.. feed.Parameters(), .. Candidates.Batch(start, FirstBatch(wanted)), new NpgsqlParameter<int>("wanted", wanted)],
            Read,
            cancellation);
        return found.Count == wanted ? found : null;
    }

    /// <summary>Takes candidates in growing batches until enough of them hold, so a filter or a block never leaves a page short.</summary>
    private async Task<List<(Place Place, Activity Activity)>> FindAsync(
        Selection feed, Place start, int wanted, CancellationToken cancellation)
    {
        var found = new List<(Place, Activity)>();
        Place? next = start;
        for (var batch = FirstBatch(wanted); next is { } before && found.Count < wanted; batch = Math.Min(batch * 4, MaxCandidates))
        {
            (var places, next) = await candidates.ReadAsync(feed, before, batch, cancellation);
            NpgsqlParameter[] parameters =
            [
                .. feed.Parameters(),
                new NpgsqlParameter<long[]>("ids", places.Column(place => place.Id)),
                new NpgsqlParameter<DateTimeOffset[]>("times", places.Column(place => place.Time)),
                new NpgsqlParameter<int>("wanted", wanted - found.Count),
            ];
            found.AddRange(places.Count == 0 ? [] : await database.QueryAsync(FeedSql.For(feed.Kind).Page, parameters, Read, cancellation));
        }

        return found;
    }
}
