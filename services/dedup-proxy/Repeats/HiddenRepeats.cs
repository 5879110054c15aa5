using Microsoft.EntityFrameworkCore;
using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Repeats;

/// <summary>Counts what the proxy has hidden. An entry counts once, however often its page is read.</summary>
internal static class HiddenRepeats
{
    private static readonly TimeSpan Week = TimeSpan.FromDays(7);

    /// <summary>Counts the entries hidden in the last seven days, from one reader or, given null, from all.</summary>
    public static Task<int> CountHiddenThisWeekAsync(
        this ProxyDb db, ReaderId? reader, TimeProvider clock, CancellationToken cancellation)
    {
        var since = clock.GetUtcNow() - Week;
        return db.SeenEntries.CountAsync(
            entry => entry.HiddenAt > since && (reader == null || entry.ReaderId == reader), cancellation);
    }
}
