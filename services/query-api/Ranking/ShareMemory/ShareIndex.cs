using System.Diagnostics.Metrics;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Indexing.Shares;

namespace Weir.QueryApi.Ranking.ShareMemory;

/// <summary>
/// Keeps this replica's <see cref="ShareTable"/> in step with PostgreSQL. Every read catches up first, and so sees all
/// that was committed before it began. The change log is followed by transaction snapshot and not by row number, so a
/// transaction that commits late is never skipped.
/// </summary>
internal sealed class ShareIndex : IHealthCheck, IDisposable
{
    /// <summary>A table that holds more than this part of the limit is large.</summary>
    private const double LargeTableLevel = 0.6;

    /// <summary>Expired links and accounts keep their slots until the table is loaded anew.</summary>
    private static readonly TimeSpan ReloadInterval = TimeSpan.FromHours(6);

    private readonly IDbContextFactory<QueryDb> _databases;
    private readonly int _maxShares;
    private readonly TimeProvider _clock;
    private readonly SemaphoreSlim _catchUpLock = new(1);
    private readonly ReaderWriterLockSlim _tableLock = new();
    private volatile LoadedTable? _loaded;

    public ShareIndex(
        IDbContextFactory<QueryDb> databases,
        IOptions<ShareMemoryOptions> options,
        IMeterFactory meters,
        TimeProvider clock)
    {
        _databases = databases;
        _maxShares = options.Value.MaxInMemory;
        _clock = clock;

        var meter = meters.Create(Telemetry.Name);
        meter.CreateObservableGauge("weir.shares", () => ShareCount, description: "Shares in this replica's memory.");
        meter.CreateObservableGauge(
            "weir.shares.cut", () => Horizon is null ? 0 : 1, description: "1 while the oldest shares do not fit.");
    }

    /// <inheritdoc cref="ShareTable.Horizon"/>
    public DateTimeOffset? Horizon => _loaded?.Table.Horizon;

    public int ShareCount => _loaded?.Table.ByAccount.ShareCount ?? 0;

    /// <summary>
    /// Runs <paramref name="read"/> on the current shares. The table must not be used after it returns.
    /// </summary>
    public async Task<T> ReadAsync<T>(Func<ShareTable, T> read, CancellationToken cancellation)
    {
        await CatchUpAsync(cancellation);
        return ReadAgain(read);
    }

    /// <summary>Does the same without catching up, for a query that has already read once.</summary>
    public T ReadAgain<T>(Func<ShareTable, T> read)
    {
        var table = _loaded?.Table ?? new ShareTable();
        _tableLock.EnterReadLock();
        try
        {
            return read(table);
        }
        finally
        {
            _tableLock.ExitReadLock();
        }
    }

    /// <summary>The restricted accounts as of the last read, without catching up.</summary>
    public AccountRestrictions LastRestrictions => _loaded?.Table.Restricted ?? AccountRestrictions.None;

    public Task<AccountRestrictions> RestrictionsAsync(CancellationToken cancellation) =>
        ReadAsync(table => table.Restricted, cancellation);

    /// <summary>
    /// Catches up so that queries seldom have to. Now and then, and when the table is full, it loads a new table while
    /// they use the old one.
    /// </summary>
    public async Task MaintainAsync(CancellationToken cancellation)
    {
        if (IsDueForReload())
        {
            _loaded = await LoadAsync(cancellation);
        }

        await CatchUpAsync(cancellation);
    }

    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default) =>
        Task.FromResult(
            _loaded is null
                ? HealthCheckResult.Unhealthy("The shares are being loaded.")
                : HealthCheckResult.Healthy());

    public void Dispose()
    {
        _catchUpLock.Dispose();
        _tableLock.Dispose();
    }

    private static void Apply(ShareTable table, ShareLoader.Changes changes, ShareLoader.ChangedRows rows)
    {
        foreach (var link in rows.Links)
        {
            table.SetLink(link.Id, link.ToIndexed());
        }

        foreach (var account in rows.Accounts)
        {
            table.SetAccount(account);
        }

        foreach (var account in changes.Reloaded)
        {
            table.SetShares(account, rows.Shares[account]);
        }

        foreach (var account in changes.Accounts.Except(changes.Reloaded))
        {
            table.AddShares(account, rows.Shares[account]);
        }
    }

    private bool IsDueForReload() =>
        _loaded is { } loaded
        && (loaded.IsInterim || ShareCount > _maxShares || _clock.GetElapsedTime(loaded.LoadedAt) > ReloadInterval);

    private async Task CatchUpAsync(CancellationToken cancellation)
    {
        var askedAt = _clock.GetTimestamp();
        await _catchUpLock.WaitAsync(cancellation);
        try
        {
            // After a long gap, the changes that were missed may have been swept from the log.
            var loaded = _loaded;
            if (loaded is null || _clock.GetElapsedTime(loaded.CaughtUpAt) >= ShareChange.Lifetime / 2)
            {
                loaded = await LoadAsync(cancellation);
                _loaded = loaded;
            }

            // If another caller began to catch up after this one asked, there is nothing left to do.
            if (loaded.CaughtUpAt <= askedAt)
            {
                await ApplyChangesAsync(loaded, cancellation);
            }
        }
        finally
        {
            _catchUpLock.Release();
        }
    }

    private async Task ApplyChangesAsync(LoadedTable loaded, CancellationToken cancellation)
    {
        var startedAt = _clock.GetTimestamp();
        await using var db = await _databases.CreateDbContextAsync(cancellation);
        var changes = await ShareLoader.ReadChangesAsync(db, loaded.Snapshot, cancellation);
        if (changes.Accounts.Length + changes.Links.Length > 0)
        {
            var rows = await ShareLoader.ReadRowsAsync(db, loaded.Table, changes, cancellation);
            _tableLock.EnterWriteLock();
            try
            {
                Apply(loaded.Table, changes, rows);
            }
            finally
            {
                _tableLock.ExitWriteLock();
            }
        }

        loaded.Snapshot = changes.Snapshot;
        loaded.CaughtUpAt = startedAt;
    }

    private async Task<LoadedTable> LoadAsync(CancellationToken cancellation)
    {
        var startedAt = _clock.GetTimestamp();
        await using var db = await _databases.CreateDbContextAsync(cancellation);
        var snapshot = await db.QuerySingleAsync<string>($"SELECT pg_current_snapshot()::text", cancellation);

        // There is no room for two large tables, so a large one is first replaced by a small one.
        var isInterim = ShareCount > _maxShares * LargeTableLevel;
        var table = await ShareLoader.ReadAllAsync(db, isInterim ? _maxShares / 3 : _maxShares, cancellation);
        return new LoadedTable(table, startedAt) { Snapshot = snapshot, IsInterim = isInterim };
    }

    /// <summary>A table, and how current it is. The times are timestamps of the clock.</summary>
    private sealed class LoadedTable(ShareTable table, long loadedAt)
    {
        public ShareTable Table { get; } = table;

        public long LoadedAt { get; } = loadedAt;

        /// <summary>It has only the newest shares, and serves while the whole table is loaded.</summary>
        public bool IsInterim { get; init; }

        public long CaughtUpAt { get; set; } = loadedAt;

        /// <summary>A PostgreSQL snapshot. The table holds every change that is visible in it.</summary>
        public required string Snapshot { get; set; }
    }
}
