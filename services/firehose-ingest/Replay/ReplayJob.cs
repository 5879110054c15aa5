namespace Weir.FirehoseIngest.Replay;

/// <summary>
/// Accounts whose past posts are read together from Jetstream's replay, hour by hour. Each hour is struck off when it
/// is done, so a crash costs one hour's reading at most.
/// </summary>
internal sealed class ReplayJob
{
    public long Id { get; init; }

    public required string[] Dids { get; init; }

    /// <summary>The number of <see cref="Dids"/>, which can be read without them.</summary>
    public int Size { get; init; }

    public DateTimeOffset Since { get; init; }

    /// <summary>From this time on, the live stream has let these accounts through.</summary>
    public DateTimeOffset Until { get; init; }

    /// <summary>The hours that are still to be read, the newest first. See <see cref="ReplayPlan.HourOf"/>.</summary>
    public required int[] Hours { get; init; }
}
