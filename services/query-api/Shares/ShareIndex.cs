using Microsoft.Extensions.Diagnostics.HealthChecks;
using Weir.Contracts.Messages;

namespace Weir.QueryApi.Shares;

/// <summary>
/// This replica's copy of the shares. It follows <c>share_changes</c> by PostgreSQL snapshot and not by row number, so a transaction
/// that commits late is never skipped. Every read catches up first, and so sees all that was committed before it began.
/// </summary>
internal sealed class ShareIndex(IDbContextFactory<QueryDb> databases, TimeProvider clock) : IHealthCheck, IDisposable
{
    // Expired links and accounts keep their slots until the table is built anew.
    private static readonly TimeSpan RebuildInterval = TimeSpan.FromHours(6);

    private readonly SemaphoreSlim _updating = new(1);
    private readonly ReaderWriterLockSlim _reading = new();
    private volatile Copy? _copy;

    public int ShareCount => _copy?.Table.ByAccount.ShareCount ?? 0;

    /// <summary>Runs <paramref name="read"/> on the current shares. Nothing of the table may be used after it returns.</summary>
    public async Task<T> ReadAsync<T>(Func<ShareTable, T> read, CancellationToken cancellation)
    {
        var table = await CatchUpAsync(cancellation);
        _reading.EnterReadLock();
        try
        {
            return read(table);
        }
        finally
        {
            _reading.ExitReadLock();
        }
    }

    /// <summary>The accounts that are inactive, labelled, or not to be recommended, as of now.</summary>
    public Task<IReadOnlyDictionary<long, Restrictions>> RestrictionsAsync(CancellationToken cancellation) =>
        ReadAsync<IReadOnlyDictionary<long, Restrictions>>(table => table.Restricted, cancellation);

    /// <summary>Keeps the work of catching up out of queries, and builds the table anew now and then while they use the old one.</summary>
    public async Task MaintainAsync(CancellationToken cancellation)
    {
        if (_copy is { } copy && clock.GetElapsedTime(copy.BuiltAt) > RebuildInterval)
        {
            _copy = await BuildAsync(cancellation);
        }

        await CatchUpAsync(cancellation);
    }

    public Task<HealthCheckResult> CheckHealthAsync(HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(_copy is null ? HealthCheckResult.Unhealthy("The shares are being loaded.") : HealthCheckResult.Healthy());

    public void Dispose()
    {
        _updating.Dispose();
        _reading.Dispose();
    }

    private async Task<ShareTable> CatchUpAsync(CancellationToken cancellation)
    {
        var askedAt = clock.GetTimestamp();
        await _updating.WaitAsync(cancellation);
        try
        {
            // After a long gap the changes that were missed may have been swept away.
            var copy = _copy is { } known && clock.GetElapsedTime(known.CaughtUpAt) < ShareChange.Lifetime / 2
                ? known
                : _copy = await BuildAsync(cancellation);

            // A catch-up that began after this one was asked for has done its work.
            if (copy.CaughtUpAt <= askedAt)
            {
                await ApplyChangesAsync(copy, cancellation);
            }

            return copy.Table;
        }
        finally
        {
            _updating.Release();
        }
    }

    private async Task ApplyChangesAsync(Copy copy, CancellationToken cancellation)
    {
        var startedAt = clock.GetTimestamp();
        await using var db = await databases.CreateDbContextAsync(cancellation);

        // The last condition leaves out rows from a restored backup, whose transaction ids belong to another server.
        var (snapshot, changed) = (await db.QueryAsync<Changes>(
            $"""
            SELECT pg_current_snapshot()::text AS snapshot, ARRAY(
                SELECT DISTINCT unnest(account_ids) FROM share_changes
                WHERE transaction_id >= pg_snapshot_xmin({copy.Snapshot}::pg_snapshot)
                    AND NOT pg_visible_in_snapshot(transaction_id, {copy.Snapshot}::pg_snapshot)
                    AND transaction_id < pg_snapshot_xmax(pg_current_snapshot())) AS accounts
            """,
            cancellation))[0];

        if (changed.Length > 0)
        {
            var shares = (await db.Shares.AsNoTracking().Where(share => changed.Contains(share.AccountId)).ToListAsync(cancellation))
                .ToLookup(share => share.AccountId);
            var accounts = await db.Accounts.AsNoTracking().Where(account => changed.Contains(account.Id)).ToListAsync(cancellation);
            _reading.EnterWriteLock();
            try
            {
                accounts.ForEach(copy.Table.Put);
                Array.ForEach(changed, account => copy.Table.Put(account, shares[account]));
            }
            finally
            {
                _reading.ExitWriteLock();
            }
        }

        (copy.Snapshot, copy.CaughtUpAt) = (snapshot, startedAt);
    }

    private async Task<Copy> BuildAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var copy = new Copy(clock.GetTimestamp())
        {
            Snapshot = (await db.QueryAsync<string>($"SELECT pg_current_snapshot()::text", cancellation))[0],
        };

        List<Share> ofAccount = [];
        var byAccount = db.Shares.AsNoTracking().OrderBy(share => share.AccountId).AsAsyncEnumerable();
        await foreach (var share in byAccount.WithCancellation(cancellation))
        {
            if (ofAccount is [var first, ..] && first.AccountId != share.AccountId)
            {
                Flush();
            }

            ofAccount.Add(share);
        }

        Flush();

        // Accounts come second, so that every share's account is among them.
        await foreach (var account in db.Accounts.AsNoTracking().AsAsyncEnumerable().WithCancellation(cancellation))
        {
            copy.Table.Put(account);
        }

        return copy;

        void Flush()
        {
            if (ofAccount.Count > 0)
            {
                copy.Table.Put(ofAccount[0].AccountId, ofAccount);
                ofAccount.Clear();
            }
        }
    }

    private sealed record Changes(string Snapshot, long[] Accounts);

    private sealed class Copy(long builtAt)
    {
        public ShareTable Table { get; } = new();

        public long BuiltAt { get; } = builtAt;

        public long CaughtUpAt { get; set; } = builtAt;

        /// <summary>The table holds every change that this snapshot can see.</summary>
        public required string Snapshot { get; set; }
    }
}

internal sealed class ShareIndexKeeper(ShareIndex index) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await index.MaintainAsync(cancellation);
        return false;
    }
}
