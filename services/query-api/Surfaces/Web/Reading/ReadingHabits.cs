namespace Weir.QueryApi.Surfaces.Web.Reading;

/// <summary>Remembers members' choices on the front page, and their visits, across their browsers.</summary>
internal sealed class ReadingHabits(QueryDb db, TimeProvider clock)
{
    /// <summary>
    /// Pages that are opened less than this apart are one visit, so that a reload keeps what was new.
    /// </summary>
    private static readonly TimeSpan VisitGap = TimeSpan.FromMinutes(30);

    public async Task<ReadingHabit> OfAsync(string member, CancellationToken cancellation) =>
        await db.ReadingHabits.AsNoTracking().FirstOrDefaultAsync(habit => habit.Member == member, cancellation)
        ?? new ReadingHabit(member);

    /// <summary>Stores the choices, notes that the member is here now, and returns when they last were.</summary>
    public async Task<DateTimeOffset?> NoteVisitAsync(ReadingHabit chosen, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var lastVisitAt = now - chosen.SeenAt > VisitGap ? chosen.SeenAt : chosen.LastVisitAt;
        var rows = BulkRows.Of([chosen with { SeenAt = now, LastVisitAt = lastVisitAt }]);
        await db.ExecuteAsync(
            $"""
            INSERT INTO reading_habits ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (member) DO UPDATE SET {rows.SetAllExcept("member")}
            """,
            cancellation);
        return lastVisitAt;
    }

    public Task ForgetAsync(string member, DateTimeOffset upTo, CancellationToken cancellation) =>
        db.ReadingHabits.Where(habit => habit.Member == member && habit.SeenAt <= upTo)
            .ExecuteDeleteAsync(cancellation);
}
