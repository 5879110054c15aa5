using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Graph.Items;
using Weir.Shared.Bus;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>Applies the stream's news of accounts: renames, profile edits, restorations and deletions.</summary>
internal sealed class AccountHandler(
    CrawlerDb db,
    ProfileStore profiles,
    CrawlQueue crawls,
    FollowListWriter lists,
    ItemCatalog items,
    WorkSignal<ProfileFetcher> fetcher,
    TimeProvider clock)
    : IHandler<AccountChanged>, IHandler<ProfileRecordChanged>
{
    public async Task HandleAsync(IReadOnlyList<AccountChanged> events, CancellationToken cancellation)
    {
        foreach (var change in events)
        {
            switch (change.Change)
            {
                case AccountChange.Identity when ProfileView.UsableHandle(change.Handle) is { } handle:
                    await RenameAsync(change, handle, cancellation);
                    break;
                case AccountChange.Identity or AccountChange.Restored:
                    await db.InTransactionAsync(
                        transaction => ReadAgainAsync(transaction, change.Did, cancellation), cancellation);
                    break;
                case AccountChange.Deleted:
                    await db.WithAccountsLockedAsync(
                        [AccountId.Of(change.Did)], locked => EraseAsync(locked, change, cancellation), cancellation);
                    break;
            }
        }

        var deletions = events.Where(change => change.Change == AccountChange.Deleted);
        await items.EraseAsync([.. deletions.Select(change => AccountId.Of(change.Did))], cancellation);
    }

    public async Task HandleAsync(IReadOnlyList<ProfileRecordChanged> events, CancellationToken cancellation)
    {
        foreach (var change in events)
        {
            await db.InTransactionAsync(
                transaction => change.HideFromRecommendations is { } hide
                    ? profiles.DeclareAsync(transaction, change.Did, hide, change.At, cancellation)
                    : ReadAgainAsync(transaction, change.Did, cancellation),
                cancellation);
        }
    }

    private Task<int> RenameAsync(AccountChanged change, string handle, CancellationToken cancellation) =>
        db.ExecuteAsync($"""
        INSERT INTO accounts AS a (id, did, handle, renamed_at)
        VALUES ({AccountId.Of(change.Did)}, {change.Did}, {handle}, {change.At})
        ON CONFLICT (id) DO UPDATE SET handle = excluded.handle, renamed_at = excluded.renamed_at
        WHERE a.renamed_at IS NULL OR a.renamed_at < excluded.renamed_at
        """,
        cancellation);

    private async Task ReadAgainAsync(Transaction transaction, string did, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        await db.ExecuteAsync(
            $"UPDATE accounts SET changed_at = {now}, profile_due_at = {now} WHERE id = {AccountId.Of(did)}",
            cancellation);
        transaction.SignalAfterCommit(fetcher);
    }

    // The deletion may arrive after a later restoration, so whatever is erased is also read again from Bluesky.
    private async Task EraseAsync(LockedAccounts locked, AccountChanged change, CancellationToken cancellation)
    {
        var id = AccountId.Of(change.Did);
        await db.ExecuteAsync(
            $"""
            INSERT INTO accounts AS a (id, did, erased_at) VALUES ({id}, {change.Did}, {change.At})
            ON CONFLICT (id) DO UPDATE
            SET handle = NULL, display_name = NULL, avatar_url = NULL,
                erased_at = greatest(a.erased_at, excluded.erased_at)
            """,
            cancellation);
        await ReadAgainAsync(locked.Transaction, change.Did, cancellation);
        if (await db.FollowLists.FindAsync([id], cancellation) is { } list)
        {
            await lists.ReplaceAsync(locked, list, [], cancellation);
            await crawls.EnqueueAsync(
                locked.Transaction, [change.Did], CrawlPriority.Routine, isAwaited: false, cancellation);
        }
    }
}
