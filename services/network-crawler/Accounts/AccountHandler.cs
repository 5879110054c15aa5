using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl;
using Weir.NetworkCrawler.Items;
using Weir.Shared.Bus;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Accounts;

internal sealed class AccountHandler(
    CrawlerDb db,
    Profiles profiles,
    CrawlQueue crawls,
    FollowLists lists,
    ItemCatalog items,
    WorkSignal<ProfileFetcher> fetcher,
    TimeProvider clock)
    : IHandler<AccountChanged>, IHandler<ProfileRecordChanged>
{
    public async Task HandleAsync(IReadOnlyList<AccountChanged> events, CancellationToken cancellation)
    {
        foreach (var change in events)
        {
            await db.InTransactionAsync(
                () => change.Change switch
                {
                    AccountChange.Identity when ProfileView.UsableHandle(change.Handle) is { } handle =>
                        RenameAsync(change, handle, cancellation),
                    AccountChange.Identity or AccountChange.Restored => ReadAgainAsync(change.Did, cancellation),
                    AccountChange.Deleted => EraseAsync(change, cancellation),
                    _ => Task.CompletedTask,
                },
                cancellation);
        }

        await items.EraseAsync(events.Where(e => e.Change == AccountChange.Deleted).Column(e => NameId.Of(e.Did)), cancellation);
    }

    public async Task HandleAsync(IReadOnlyList<ProfileRecordChanged> events, CancellationToken cancellation)
    {
        foreach (var change in events)
        {
            await db.InTransactionAsync(
                () => change.HideFromRecommendations is { } hide
                    ? profiles.DeclareAsync(change.Did, hide, change.At, cancellation)
                    : ReadAgainAsync(change.Did, cancellation),
                cancellation);
        }
    }

    private Task<int> RenameAsync(AccountChanged change, string handle, CancellationToken cancellation) => db.ExecuteAsync(
        $"""
        INSERT INTO accounts AS a (id, did, handle, renamed_at) VALUES ({NameId.Of(change.Did)}, {change.Did}, {handle}, {change.At})
        ON CONFLICT (id) DO UPDATE SET handle = excluded.handle, renamed_at = excluded.renamed_at
        WHERE a.renamed_at IS NULL OR a.renamed_at < excluded.renamed_at
        """,
        cancellation);

    private async Task ReadAgainAsync(string did, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        await db.ExecuteAsync($"UPDATE accounts SET changed_at = {now}, profile_due_at = {now} WHERE id = {NameId.Of(did)}", cancellation);
        db.RingAfterCommit(fetcher);
    }

    // The deletion may be arriving after a restoration, so what is erased is also read again. Bluesky then has the last word.
    private async Task EraseAsync(AccountChanged change, CancellationToken cancellation)
    {
        var id = NameId.Of(change.Did);
        await db.LockAccountsAsync([id], cancellation);
        await db.ExecuteAsync(
            $"""
            INSERT INTO accounts AS a (id, did, erased_at) VALUES ({id}, {change.Did}, {change.At})
            ON CONFLICT (id) DO UPDATE
            SET handle = NULL, display_name = NULL, avatar_url = NULL, erased_at = greatest(a.erased_at, excluded.erased_at)
            """,
            cancellation);
        await ReadAgainAsync(change.Did, cancellation);
        if (await db.FollowLists.FindAsync([id], cancellation) is { } list)
        {
            await lists.ReplaceAsync(list, [], cancellation);
            await crawls.EnqueueAsync([change.Did], CrawlPriority.Routine, isAwaited: false, cancellation);
        }
    }
}
