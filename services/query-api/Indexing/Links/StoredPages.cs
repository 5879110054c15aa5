using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>Stores fetched pages, and notices when many articles end at one address or at one title.</summary>
internal static class StoredPages
{
    private const int ArticlesAtOneAddress = 2;
    private const int AddressesWithOneTitle = 3;

    /// <summary>Stores the pages, and returns the links whose pages have just turned out to be crowded.</summary>
    public static async Task<List<LinkId>> AddAsync(
        ShareLock locked, List<StoredPage> pages, CancellationToken cancellation)
    {
        if (pages.Count == 0)
        {
            return [];
        }

        var rows = BulkRows.Of(pages.DistinctBy(page => page.LinkId));
        await locked.Db.ExecuteAsync(
            $"""
            INSERT INTO pages AS stored ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (link_id) DO UPDATE SET {rows.SetAllExcept("link_id", "is_crowded")}
            """,
            cancellation);

        var titles = pages.Select(page => page.TitleKey).OfType<long>().ToArray();
        var addresses = pages.Where(page => page.LeapFrom is not null).Select(page => page.EndsAt);
        return await locked.Db.QueryAsync<LinkId>(
            $"""
            UPDATE pages SET is_crowded = true
            WHERE NOT is_crowded AND (
                title_key = ANY(ARRAY(
                    SELECT title_key FROM pages WHERE title_key = ANY({titles})
                    GROUP BY title_key HAVING count(DISTINCT ends_at) >= {AddressesWithOneTitle}))
                OR leap_from IS NOT NULL AND ends_at = ANY(ARRAY(
                    SELECT ends_at FROM pages WHERE ends_at = ANY({addresses}) AND leap_from IS NOT NULL
                    GROUP BY ends_at HAVING count(DISTINCT leap_from) >= {ArticlesAtOneAddress})))
            RETURNING link_id
            """,
            cancellation);
    }
}
