using Npgsql;
using Weir.ActivityFanout.Activities;
using Weir.Shared.Rpc;

namespace Weir.ActivityFanout.Reading;

/// <summary>An activity's place in a feed, as a page token holds it. Feeds run from the highest place down.</summary>
internal readonly record struct FeedCursor(long Ticks, ActivityId Id)
{
    /// <summary>The place above every activity, where the first page starts.</summary>
    public static readonly FeedCursor Top = Of(DateTimeOffset.MaxValue, new ActivityId(long.MaxValue));

    public DateTimeOffset Time => Paging.Time(Ticks);

    public static FeedCursor Of(DateTimeOffset createdAt, ActivityId id) => new(createdAt.UtcTicks, id);

    /// <summary>Returns the parameters with which <see cref="CandidateSql"/> reads a batch below this place.</summary>
    public NpgsqlParameter[] ToParameters(int limit) =>
    [
        new NpgsqlParameter<DateTimeOffset>("time", Time),
        new NpgsqlParameter<long>("id", Id.Value),
        new NpgsqlParameter<int>("limit", limit),
    ];
}
