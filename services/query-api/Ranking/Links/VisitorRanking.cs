using Weir.Shared.Ids;
using Weir.Shared.Visibility;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>
/// The global list as visitors get it: one ranking of the top 500 links, which all of them share. Anyone can ask for
/// it and anyone can forge a cursor, so neither the number of visitors nor their cursors decide how often it is made.
/// </summary>
internal sealed class VisitorRanking(LinkRanker ranker, TimeProvider clock) : IDisposable
{
    /// <summary>How old the sharers on a later page may be.</summary>
    private static readonly TimeSpan MaxAgeForLaterPages = TimeSpan.FromMinutes(1);

    private readonly SemaphoreSlim _lock = new(1);

    /// <summary>There is one ranking for visitors who are signed in, and one for those who are not.</summary>
    private readonly Dictionary<Surface, Entry> _latest = [];

    /// <summary>Does what <see cref="LinkRanker.RankAsync"/> does, from the shared ranking.</summary>
    /// <param name="query">The default global query, for a viewer without edges.</param>
    public async Task<RankedLinks> RankAsync(
        LinkQuery query, LinkOrdering ordering, int count, CancellationToken cancellation)
    {
        var isFirstPage = ordering.Links.Length == 0;
        var shared = await GetAsync(query, isFirstPage, cancellation);

        // The ordering is never extended, so a visitor's list ends with the links that its first page fixed.
        var links = isFirstPage ? shared.Links : ordering.Links;
        var fixedOrdering = ordering with { Links = links, Total = links.Length };
        var sharers = fixedOrdering.Upcoming(count)
            .Select(link => shared.Sharers.GetValueOrDefault(link, LinkSharers.None));
        return new RankedLinks(fixedOrdering, [.. sharers], shared.ShareCount);
    }

    public void Dispose() => _lock.Dispose();

    private async Task<Entry> GetAsync(LinkQuery query, bool isFirstPage, CancellationToken cancellation)
    {
        var askedAt = clock.GetTimestamp();
        var surface = query.Audience.Policy.Surface;
        await _lock.WaitAsync(cancellation);
        try
        {
            if (!_latest.TryGetValue(surface, out var entry) || IsTooOld(entry, askedAt, isFirstPage))
            {
                // A visitor who hangs up must not throw away work that the others are waiting for.
                entry = await RankAfreshAsync(query, CancellationToken.None);
                _latest[surface] = entry;
            }

            return entry;
        }
        finally
        {
            _lock.Release();
        }
    }

    private bool IsTooOld(Entry entry, long askedAt, bool isFirstPage)
    {
        var age = clock.GetElapsedTime(entry.StartedAt, askedAt);
        if (!isFirstPage)
        {
            return age >= MaxAgeForLaterPages;
        }

        var isLarge = entry.ShareCount >= RecentRankings.LargeShareCount;
        return age >= (isLarge ? RecentRankings.Lifetime : TimeSpan.Zero);
    }

    private async Task<Entry> RankAfreshAsync(LinkQuery query, CancellationToken cancellation)
    {
        // The query's own times may have come from a cursor, which must not move the window for everyone else.
        var startedAt = clock.GetTimestamp();
        var now = clock.GetUtcNow();
        var current = query with { Since = now.AddHours(-LinkQueries.DefaultWindowHours), Now = now };

        var ranked = await ranker.RankAsync(current, LinkOrdering.Start, LinkRanker.LinksPerExtension, cancellation);
        var links = ranked.Ordering.Links;
        return new Entry(links, links.Zip(ranked.Sharers).ToDictionary(), ranked.ShareCount, startedAt);
    }

    private sealed record Entry(
        LinkId[] Links, Dictionary<LinkId, LinkSharers> Sharers, int ShareCount, long StartedAt);
}
