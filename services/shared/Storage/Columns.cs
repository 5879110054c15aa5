namespace Weir.Shared.Storage;

public static class Columns
{
    /// <summary>One column of the rows, as an array parameter for <c>unnest</c>, which writes them all in one statement.</summary>
    public static TValue[] Column<TRow, TValue>(this IEnumerable<TRow> rows, Func<TRow, TValue> value) => [.. rows.Select(value)];

    /// <summary>The time as PostgreSQL stores it: in UTC, to the microsecond.</summary>
    public static DateTimeOffset AsStored(this DateTimeOffset time) =>
        new(time.UtcTicks - (time.UtcTicks % TimeSpan.TicksPerMicrosecond), TimeSpan.Zero);
}
