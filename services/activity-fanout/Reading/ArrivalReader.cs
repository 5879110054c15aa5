using Grpc.Core;
using Npgsql;
using Weir.Internal.V1;
using Weir.Shared.Rpc;

namespace Weir.ActivityFanout.Reading;

/// <summary>Reads what entered a feed between two positions, for the streams that query-api serves.</summary>
internal sealed class ArrivalReader(FeedDatabase database, TimeProvider clock)
{
    private const int MaxArrivals = 100;
    private const int MaxPositions = 20_000;

    /// <summary>
    /// A stream cannot amend what it has sent, so it waits this long for the text of a reposted post.
    /// </summary>
    private static readonly TimeSpan LookUpTimeout = TimeSpan.FromSeconds(3);

    public async Task<long> LastPositionAsync(CancellationToken cancellation)
    {
        var positions = await database.QueryAsync<long>("SELECT position FROM last_position", [], cancellation);
        return positions.Single();
    }

    public async Task<ReadArrivalsResponse> ReadAsync(ReadArrivalsRequest request, CancellationToken cancellation)
    {
        var feed = SelectedFeed.Of(request.Query, request.Excluded);
        var until = Math.Min(request.Until, request.After + MaxPositions);
        NpgsqlParameter[] parameters =
        [
            .. feed.ToParameters(),
            new NpgsqlParameter<long>("after", request.After),
            new NpgsqlParameter<long>("until", until),
            new NpgsqlParameter<int>("limit", MaxArrivals),
        ];
        var rows = await database.QueryAsync<ArrivedRow>(FeedSql.For(feed.Kind).Arrivals, parameters, cancellation);

        // This is checked after the read, so that a purge in between cannot hide a gap.
        await CheckStillKeptAsync(request.After, cancellation);

        var response = new ReadArrivalsResponse { Position = rows.Count == MaxArrivals ? rows[^1].Position : until };
        foreach (var row in rows)
        {
            var isWaitingForPost = !row.IsKnown && clock.GetUtcNow() - row.ArrivedAt <= LookUpTimeout;
            if (isWaitingForPost)
            {
                response.Position = row.Position - 1;
                break;
            }

            response.Arrivals.Add(
                new Arrival { Activity = ActivityView.Of(row, feed.Viewer), Position = row.Position });
        }

        return response;
    }

    private async Task CheckStillKeptAsync(long after, CancellationToken cancellation)
    {
        var isKept = await database.QueryAsync<bool>(
            "SELECT position = @after OR EXISTS (SELECT FROM arrivals WHERE position = @after + 1) FROM last_position",
            [new NpgsqlParameter<long>("after", after)],
            cancellation);
        if (!isKept.Single())
        {
            throw RpcErrors.Of(
                StatusCode.OutOfRange,
                "The resume token is older than what is kept. List the feed, and watch from now.");
        }
    }

    /// <summary>An activity with the position and the time at which it entered the feed.</summary>
    private sealed record ArrivedRow : FeedRow
    {
        public long Position { get; init; }

        public DateTimeOffset ArrivedAt { get; init; }
    }
}
