namespace Weir.Shared.Storage;

/// <summary>Rounds a time as PostgreSQL does, so that it compares equal to its stored copy.</summary>
public static class StoredTime
{
    /// <summary>Returns the time in UTC, cut to the microsecond.</summary>
    public static DateTimeOffset AsStored(this DateTimeOffset time) =>
        new(time.UtcTicks - (time.UtcTicks % TimeSpan.TicksPerMicrosecond), TimeSpan.Zero);
}
