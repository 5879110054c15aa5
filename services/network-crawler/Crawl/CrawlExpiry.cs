using System.Runtime.CompilerServices;
using Weir.Shared.Retention;

namespace Weir.NetworkCrawler.Crawl;

internal sealed class CrawlExpiry(CrawlerDb db, FollowLists lists) : IExpiry
{
    // Other services hold copies of an account's restrictions, which only this row's next change can lift.
    private const string Unneeded = """
        labelled = 0 AND NOT hide_from_recommendations
        AND NOT EXISTS (SELECT FROM (
                SELECT unnest(followed) AS id FROM follow_lists UNION ALL SELECT unnest(followed) FROM crawl_pages
                UNION ALL SELECT id FROM members UNION ALL SELECT account_id FROM network_entries) listed
            WHERE listed.id = accounts.id)
        """;

    public static FormattableString DeleteUnneededAccounts(long[] candidates) =>
        FormattableStringFactory.Create($"DELETE FROM accounts WHERE id IN (SELECT unnest({{0}})) AND {Unneeded}", candidates);

    public async Task PurgeAsync(Purge purge, CancellationToken cancellation)
    {
        var cutoff = purge.Request.Cutoff;
        purge.Count("follow_lists", await db.FollowLists.CountAsync(list => !lists.Tracked.Any(id => id == list.AccountId), cancellation));
        if (!purge.Request.DryRun)
        {
            await db.InTransactionAsync(() => lists.DropUntrackedAsync(cancellation), cancellation);
        }

        await purge.DeleteAsync("graph_records", $"is_deleted AND received_at < {cutoff}", cancellation);
        await purge.DeleteAsync(
            "accounts",
            FormattableStringFactory.Create(
                $"greatest(profile_read_at, profile_due_at, changed_at, renamed_at, declared_at) < {{0}} AND {Unneeded}", cutoff),
            cancellation);
    }
}
