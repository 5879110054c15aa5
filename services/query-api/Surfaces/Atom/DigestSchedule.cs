namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>When a member's daily digest is made.</summary>
/// <param name="TimeZone">An IANA name, such as <c>Europe/Berlin</c>.</param>
[PrimaryKey(nameof(Member))]
public sealed record DigestSchedule(string Member, int Hour, string TimeZone)
{
    public DateTimeOffset SetAt { get; init; }

    public static DigestSchedule DefaultFor(string member) => new(member, Hour: 7, "UTC");

    /// <summary>
    /// Returns the local day and the time of the last digests made by <paramref name="now"/>, newest first. An hour
    /// that the change to summer time skips falls on the next.
    /// </summary>
    public IEnumerable<(DateOnly Day, DateTimeOffset At)> Latest(int count, DateTimeOffset now)
    {
        var zone = TimeZoneInfo.TryFindSystemTimeZoneById(TimeZone, out var found) ? found : TimeZoneInfo.Utc;
        var today = DateOnly.FromDateTime(TimeZoneInfo.ConvertTime(now, zone).DateTime);
        var newest = TimeOn(today, zone) <= now ? today : today.AddDays(-1);
        for (var daysBack = 0; daysBack < count; daysBack++)
        {
            var day = newest.AddDays(-daysBack);
            yield return (day, TimeOn(day, zone));
        }
    }

    private DateTimeOffset TimeOn(DateOnly day, TimeZoneInfo zone)
    {
        var local = day.ToDateTime(new TimeOnly(Hour, 0));
        return new DateTimeOffset(local, zone.GetUtcOffset(local)).ToUniversalTime();
    }
}
