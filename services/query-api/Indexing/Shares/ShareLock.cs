using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Shares;

/// <summary>
/// Proof that the current transaction holds the lock on posts, links and shares. Such writes take turns across all
/// replicas. Otherwise a repost and its post, or a share and the merge of its link, could each commit without seeing
/// the other. Events are handled in batches, so the lock is taken seldom.
/// </summary>
internal sealed class ShareLock
{
    private readonly HashSet<AccountId> _changedAccounts = [];
    private readonly HashSet<AccountId> _addingAccounts = [];
    private readonly HashSet<PostId> _addedPosts = [];
    private readonly HashSet<LinkId> _changedLinks = [];

    private ShareLock(QueryDb db, Transaction transaction)
    {
        Db = db;
        Transaction = transaction;
    }

    /// <summary>The context that the transaction belongs to.</summary>
    public QueryDb Db { get; }

    public Transaction Transaction { get; }

    /// <summary>Runs <paramref name="write"/> in a new transaction that holds the lock.</summary>
    public static Task RunAsync(QueryDb db, Func<ShareLock, Task> write, CancellationToken cancellation) =>
        db.InTransactionAsync(
            async transaction =>
            {
                // Every write here finds its rows by key, in tables that a burst of posts fills within seconds.
                await transaction.LockAndPreferIndexesAsync("shares", cancellation);

                var locked = new ShareLock(db, transaction);
                await write(locked);
                locked.LogChanges();
            },
            cancellation);

    /// <summary>Has every replica read these accounts and their shares again after the commit.</summary>
    public void NoteChanged(IEnumerable<AccountId> accounts) => _changedAccounts.UnionWith(accounts);

    /// <summary>Has every replica read again what kind of page these links are, and their headlines.</summary>
    public void NoteChanged(IEnumerable<LinkId> links) => _changedLinks.UnionWith(links);

    /// <summary>Has every replica read only these posts' shares, and add them to those that it has.</summary>
    public void NoteAdded(IEnumerable<(AccountId Account, PostId Post)> shares)
    {
        foreach (var (account, post) in shares)
        {
            _addingAccounts.Add(account);
            _addedPosts.Add(post);
        }
    }

    private void LogChanges()
    {
        _addingAccounts.ExceptWith(_changedAccounts);
        AccountId[] accounts = [.. _changedAccounts, .. _addingAccounts];
        if (accounts.Length + _changedLinks.Count > 0)
        {
            Transaction.ExecuteAtCommit(
                $"""
                INSERT INTO share_changes (account_ids, link_ids, adding_account_ids, added_post_ids)
                VALUES ({accounts}, {_changedLinks}, {_addingAccounts}, {_addedPosts})
                """);
        }
    }
}
