using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Coordination;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// Creates backfill requests. It decides which accounts to read, and how far back.
/// </summary>
internal sealed partial class BackfillPlanner(
    DidFilterCache filter,
    IngestMetrics metrics,
    IOptions<BackfillOptions> options,
    TimeProvider clock,
    ILogger<BackfillPlanner> logger)
{
    /// <summary>
    /// An author feed is sorted by the author's own clock, which may be behind by this much.
    /// </summary>
    private static readonly TimeSpan ClockSkew = TimeSpan.FromMinutes(5);

    private readonly ExpiringSet<string> _seenSavingLinks = new(generationSize: 10_000, TimeSpan.FromDays(7), clock);

    /// <param name="period">
    /// How far back to read. The default is the setting <c>Backfill:Hours</c>.
    /// </param>
    public BackfillRequest For(string did, BackfillReason reason, int rank = 0, TimeSpan? period = null)
    {
        var since = clock.GetUtcNow() - (period ?? TimeSpan.FromHours(options.Value.Hours));
        var isFollowed = reason is BackfillReason.NewFollow or BackfillReason.FirstDegree;
        return new BackfillRequest(did, reason, rank, since, ForFeeds: isFollowed);
    }

    /// <summary>
    /// Reports a gap, and returns a request for every account in the filter. The inner tier
    /// ranks first.
    /// </summary>
    public BackfillRequest[] ForGap(DateTimeOffset gapStart)
    {
        var since = gapStart - ClockSkew;
        var earliest = clock.GetUtcNow().AddHours(-options.Value.GapHours);
        if (since < earliest)
        {
            since = earliest;
        }

        var requests = filter.Entries
            .Select(entry => new BackfillRequest(entry.Did, BackfillReason.Gap, Rank: (int)entry.Tier, since))
            .ToArray();
        metrics.CountGap();
        LogGap(gapStart, requests.Length);
        return requests;
    }

    /// <summary>
    /// Returns the backfill that a live event calls for, or null if it needs none.
    /// </summary>
    public BackfillRequest? ForLiveEvent(BusEvent busEvent) => busEvent switch
    {
        CardSaved card => ForAccountSavingLinks(card.Actor),
        AccountChanged { Change: AccountChange.Restored } account => ForRestoredAccount(account.Did),
        _ => null,
    };

    // Few accounts save links, so it would be wasteful to ask the PDS of everyone in the
    // outer tier. Such an account's PDS is asked when the account is first seen saving one.
    private BackfillRequest? ForAccountSavingLinks(string did)
    {
        if (filter.TierOf(did) != FilterTier.Outer)
        {
            return null;
        }

        var isFirstTime = _seenSavingLinks.TryAdd(did);
        return isFirstTime ? For(did, BackfillReason.SecondDegree) with { SavesLinks = true } : null;
    }

    // Bluesky shows nothing of an inactive account, so a backfill during that time read nothing.
    private BackfillRequest? ForRestoredAccount(string did) =>
        filter.TierOf(did) == FilterTier.None ? null : For(did, BackfillReason.Requested);

    [LoggerMessage(
        LogLevel.Warning,
        "Jetstream could not replay from {Time:O}, so {Accounts} accounts will be backfilled")]
    private partial void LogGap(DateTimeOffset time, int accounts);
}
