using Grpc.Core;
using Npgsql;
using Weir.Internal.V1;
using Weir.Shared.Rpc;

namespace Weir.ActivityFanout.Reading;

internal sealed class ArrivalReader(FeedDatabase database, TimeProvider clock)
{
    private const int MaxArrivals = 100;
    private const int MaxPositions = 20_000;

    /// <summary>A stream cannot amend what it has sent, so it waits this long for the text of a reposted post.</summary>
    private static readonly TimeSpan LookUpPatience = TimeSpan.FromSeconds(3);

    public async Task<long> LastPositionAsync(CancellationToken cancellation) =>
        (await database.QueryAsync("SELECT position FROM last_position", [], row => row.GetInt64(0), cancellation))[0];

    public async Task<ReadArrivalsResponse> ReadAsync(ReadArrivalsRequest request, CancellationToken cancellation)
    {
        var feed = Selection.Of(request.Query, request.Excluded);
        var until = Math.Min(request.Until, request.After + MaxPositions);
        NpgsqlParameter[] parameters =
        [
            .. feed.Parameters(),
            new NpgsqlParameter<long>("after", request.After),
            new NpgsqlParameter<long>("until", until),
            new NpgsqlParameter<int>("limit", MaxArrivals),
        ];
        var found = await database.QueryAsync(FeedSql.For(feed.Kind).Arrivals, parameters, Read, cancellation);

        // Asked afterwards, so that a purge in between cannot hide a gap.
        await RequireKeptAsync(request.After, cancellation);
        var ready = found.TakeWhile(row => row.IsReady).Select(row => row.Arrival).ToList();
        return new ReadArrivalsResponse
        {
            Arrivals = { ready },
            Position = ready.Count < found.Count ? found[ready.Count].Arrival.Position - 1
                : found.Count == MaxArrivals ? ready[^1].Position
                : until,
        };
    }

    private (Arrival Arrival, bool IsReady) Read(NpgsqlDataReader row) => (
        new Arrival { Activity = ActivityView.Of(row), Position = row.GetInt64(ActivityView.Width) },
        ActivityView.IsKnown(row) || clock.GetUtcNow() - row.GetFieldValue<DateTimeOffset>(ActivityView.Width + 1) > LookUpPatience);

    private async Task RequireKeptAsync(long after, CancellationToken cancellation)
    {
        var kept = await database.QueryAsync(
            "SELECT FROM last_position WHERE position = @after OR EXISTS (SELECT FROM arrivals WHERE position = @after + 1)",
            [new NpgsqlParameter<long>("after", after)],
            _ => true,
            cancellation);
        if (kept.Count == 0)
        {
            throw RpcErrors.Of(StatusCode.OutOfRange, "The resume token is older than what is kept. List the feed, and watch from now.");
        }
    }
}
