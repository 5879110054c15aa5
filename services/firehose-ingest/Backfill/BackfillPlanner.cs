using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>Says which accounts to read, and how far back.</summary>
internal sealed partial class BackfillPlanner(
    FilterMirror filter, IngestMetrics metrics, IOptions<BackfillOptions> options, TimeProvider clock, ILogger<BackfillPlanner> logger)
{
    /// <summary>An author feed sorts by the author's clock, which may be behind.</summary>
    private static readonly TimeSpan Skew = TimeSpan.FromMinutes(5);

    private readonly RecentSet<string> _savers = new(generationSize: 10_000, TimeSpan.FromDays(7), clock);

    /// <param name="hours">Zero means the setting.</param>
    public BackfillRequest For(string did, BackfillReason reason, int rank = 0, int hours = 0) => new(
        did,
        reason,
        rank,
        clock.GetUtcNow().AddHours(-(hours > 0 ? hours : options.Value.Hours)),
        ForFeeds: reason is BackfillReason.NewFollow or BackfillReason.FirstDegree);

    /// <summary>Everyone in the filter, the inner tier first.</summary>
    public BackfillRequest[] ForGap(DateTimeOffset from)
    {
        var earliest = clock.GetUtcNow().AddHours(-options.Value.GapHours);
        var since = from - Skew > earliest ? from - Skew : earliest;
        BackfillRequest[] requests =
            [.. filter.Entries.Select(entry => new BackfillRequest(entry.Did, BackfillReason.Gap, (int)entry.Tier, since))];
        metrics.Gap();
        LogGap(from, requests.Length);
        return requests;
    }

    /// <summary>
    /// Few accounts save links, so asking the PDS of each in the second degree would be waste. One is asked when it is first seen to.
    /// </summary>
    public BackfillRequest? ForSaver(string did) =>
        filter.TierOf(did) == FilterTier.Outer && _savers.TryAdd(did)
            ? For(did, BackfillReason.SecondDegree) with { SavesLinks = true }
            : null;

    /// <summary>Bluesky tells nothing of an inactive account, so a backfill that was due meanwhile read nothing.</summary>
    public BackfillRequest? ForRestored(string did) => filter.TierOf(did) == FilterTier.None ? null : For(did, BackfillReason.Requested);

    [LoggerMessage(LogLevel.Warning, "Jetstream could not replay from {Time:O}, so {Accounts} accounts will be backfilled")]
    private partial void LogGap(DateTimeOffset time, int accounts);
}
