namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>
/// The rule that limits how often unfollows have one list read again. Each page that is read for them adds to a debt of
/// time, and the next read waits until little of the debt is left. So an account that unfollows all day costs about 300
/// requests a day, however long its list is.
/// </summary>
internal static class RereadBudget
{
    private static readonly TimeSpan CostPerPage = TimeSpan.FromMinutes(5);

    /// <summary>A member's own follows matter more, and have five times the budget.</summary>
    private static readonly TimeSpan CostPerMembersPage = TimeSpan.FromMinutes(1);

    private static readonly TimeSpan AllowedDebt = TimeSpan.FromHours(2);

    /// <summary>Returns the time at which the debt will be paid off, after a read of this many pages.</summary>
    public static DateTimeOffset Charge(DateTimeOffset? paidOffAt, int pages, bool isMember, DateTimeOffset now) =>
        Later(now, paidOffAt) + (pages * (isMember ? CostPerMembersPage : CostPerPage));

    /// <summary>Returns when a read that is wanted at some time may begin.</summary>
    public static DateTimeOffset AllowedAt(DateTimeOffset? paidOffAt, DateTimeOffset wantedAt) =>
        Later(wantedAt, paidOffAt - AllowedDebt);

    private static DateTimeOffset Later(DateTimeOffset time, DateTimeOffset? other) =>
        other > time ? other.Value : time;
}
