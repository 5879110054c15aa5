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
    /// <summary>Counts a member's call, and throws if it goes over a limit.</summary>
    public async Task CountAsync(LockedTargets locked, Addition call, CancellationToken cancellation)
    {
        await locked.AddAsync([call.ActorId], cancellation);
        var limits = options.Value;
        if (await CountTodayAsync(call, cancellation) > limits.MemberActivitiesPerDay)
        {
            throw Refusal(
                $"add {limits.MemberActivitiesPerDay} activities a day", nameof(limits.MemberActivitiesPerDay));
        }

        var storedBytes = await db.Additions
            .Where(addition => addition.ActorId == call.ActorId && addition.MemberBytes != null)
            .SumAsync(addition => (long?)addition.MemberBytes, cancellation);
        if (storedBytes + call.MemberBytes > limits.MemberActivityBytes)
        {
            throw Refusal(
                $"store {limits.MemberActivityBytes} bytes of activities", nameof(limits.MemberActivityBytes));
        }
    }

    /// <summary>Returns the error for a call that goes over one of a member's limits.</summary>
    public static RpcException Refusal(string limit, string setting) =>
        RpcErrors.Of(StatusCode.ResourceExhausted, $"A member can {limit} at most. The setting is Feeds:{setting}.");

    /// <summary>
    /// Adds the call to its day, and returns the count. A replica whose clock is behind resets nothing.
    /// </summary>
    private Task<int> CountTodayAsync(Addition call, CancellationToken cancellation) => db.QuerySingleAsync<int>(
        $"""
        INSERT INTO member_days AS stored (member_id, day, activities)
        VALUES ({call.ActorId}, {DateOnly.FromDateTime(call.StoredAt.UtcDateTime)}, 1)
        ON CONFLICT (member_id) DO UPDATE
        SET day = greatest(stored.day, excluded.day),
            activities = CASE WHEN excluded.day > stored.day THEN 1 ELSE stored.activities + 1 END
        RETURNING activities
        """,
        cancellation);
}
