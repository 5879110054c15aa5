using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Weir.ActivityFanout.Follows;
using Weir.Shared.Rpc;

namespace Weir.ActivityFanout.Saves;

/// <summary>
/// Caps what one member's token can store. The counts are in PostgreSQL and are read under the lock on the member's
/// account, so they hold across replicas.
/// </summary>
internal sealed class MemberLimits(FanoutDb db, IOptions<FeedOptions> options)
{
    /// <summary>Counts one member's calls, and throws if they go over a limit.</summary>
    public async Task CountAsync(LockedTargets locked, List<Addition> calls, CancellationToken cancellation)
    {
        var call = calls[0];
        await locked.AddAsync([call.ActorId], cancellation);
        var limits = options.Value;
        if (await CountTodayAsync(calls, cancellation) > limits.MemberActivitiesPerDay)
        {
            throw Refusal(
                $"add {limits.MemberActivitiesPerDay} activities a day", nameof(limits.MemberActivitiesPerDay));
        }

        var storedBytes = await db.Additions
            .Where(addition => addition.ActorId == call.ActorId && addition.MemberBytes != null)
            .SumAsync(addition => (long?)addition.MemberBytes, cancellation);
        if (storedBytes + calls.Sum(added => (long?)added.MemberBytes) > limits.MemberActivityBytes)
        {
            throw Refusal(
                $"store {limits.MemberActivityBytes} bytes of activities", nameof(limits.MemberActivityBytes));
        }
    }

    /// <summary>Returns the error for a call that goes over one of a member's limits.</summary>
    public static RpcException Refusal(string limit, string setting) =>
        RpcErrors.Of(StatusCode.ResourceExhausted, $"A member can {limit} at most. The setting is Feeds:{setting}.");

    /// <summary>
    /// Adds the calls to their day, and returns the count. A replica whose clock is behind resets nothing.
    /// </summary>
    private Task<int> CountTodayAsync(List<Addition> calls, CancellationToken cancellation) => db.QuerySingleAsync<int>(
        $"""
        INSERT INTO member_days AS stored (member_id, day, activities)
        VALUES ({calls[0].ActorId}, {DateOnly.FromDateTime(calls[0].StoredAt.UtcDateTime)}, {calls.Count})
        ON CONFLICT (member_id) DO UPDATE
        SET day = greatest(stored.day, excluded.day),
            activities = excluded.activities + CASE WHEN excluded.day > stored.day THEN 0 ELSE stored.activities END
        RETURNING activities
        """,
        cancellation);
}
