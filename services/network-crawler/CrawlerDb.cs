using Weir.NetworkCrawler.Crawl.Accounts;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.NetworkCrawler.Crawl.Follows;
using Weir.NetworkCrawler.Crawl.Members;
using Weir.NetworkCrawler.Crawl.Networks;
using Weir.NetworkCrawler.Crawl.Records;
using Weir.NetworkCrawler.Graph.Edges;
using Weir.NetworkCrawler.Graph.Items;
using Weir.NetworkCrawler.Graph.Limits;
using Weir.NetworkCrawler.Graph.Reactions;
using Weir.NetworkCrawler.Graph.Signals;
using Weir.NetworkCrawler.Graph.Similarity;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler;

/// <summary>
/// The crawler's database. The crawl and the graph share it, so that one transaction can change both.
/// </summary>
internal sealed class CrawlerDb(DbContextOptions<CrawlerDb> options) : ServiceDb(options)
{
    private const int AccountLockCount = 256;

    public DbSet<Member> Members => Set<Member>();

    public DbSet<ListedAccount> ListedAccounts => Set<ListedAccount>();

    public DbSet<Account> Accounts => Set<Account>();

    public DbSet<FollowList> FollowLists => Set<FollowList>();

    public DbSet<CrawlJob> CrawlJobs => Set<CrawlJob>();

    public DbSet<CrawlPage> CrawlPages => Set<CrawlPage>();

    public DbSet<GraphRecord> GraphRecords => Set<GraphRecord>();

    public DbSet<NetworkEntry> NetworkEntries => Set<NetworkEntry>();

    public DbSet<StoredNetwork> Networks => Set<StoredNetwork>();

    public DbSet<NetworkAdjustment> NetworkAdjustments => Set<NetworkAdjustment>();

    public DbSet<ListChange> ListChanges => Set<ListChange>();

    public DbSet<WatchedAccount> WatchedAccounts => Set<WatchedAccount>();

    public DbSet<Departure> Departures => Set<Departure>();

    public DbSet<NetworkChange> NetworkChanges => Set<NetworkChange>();

    public DbSet<FilterChange> FilterChanges => Set<FilterChange>();

    public DbSet<Edge> Edges => Set<Edge>();

    public DbSet<FollowerCount> FollowerCounts => Set<FollowerCount>();

    public DbSet<ImplicitEdge> ImplicitEdges => Set<ImplicitEdge>();

    public DbSet<SignalReceipt> SignalReceipts => Set<SignalReceipt>();

    public DbSet<Reaction> Reactions => Set<Reaction>();

    public DbSet<ItemTotal> ItemTotals => Set<ItemTotal>();

    public DbSet<AccountTotal> AccountTotals => Set<AccountTotal>();

    public DbSet<Item> Items => Set<Item>();

    public DbSet<ItemAdd> ItemAdds => Set<ItemAdd>();

    public DbSet<CreatorClaim> CreatorClaims => Set<CreatorClaim>();

    public DbSet<DailyUsage> DailyUsages => Set<DailyUsage>();

    public DbSet<SimilarPair> SimilarPairs => Set<SimilarPair>();

    public DbSet<SimilarityJob> SimilarityJobs => Set<SimilarityJob>();

    public DbSet<Embedding> Embeddings => Set<Embedding>();

    public DbSet<Chore> Chores => Set<Chore>();

    /// <summary>
    /// Waits for every other transaction that changes these accounts' lists, edges or weights. Accounts share a fixed
    /// number of locks, taken in order, so that a large batch neither fills PostgreSQL's lock table nor deadlocks.
    /// All that follows looks rows up by key, so the rest of the transaction prefers indexes.
    /// </summary>
    public async Task<LockedAccounts> LockAccountsAsync(
        Transaction transaction, IEnumerable<AccountId> accounts, CancellationToken cancellation)
    {
        int[] locks = [.. accounts.Select(id => (int)(id.Value & (AccountLockCount - 1))).Distinct().Order()];
        await ExecuteAsync(
            SqlText.PreferIndexes(
                $"SELECT pg_advisory_xact_lock(hashtext(current_schema), n) FROM unnest({locks}) AS n"),
            cancellation);
        return new LockedAccounts(transaction);
    }

    /// <summary>Runs <paramref name="work"/> in a new transaction that holds the accounts' locks.</summary>
    public Task WithAccountsLockedAsync(
        IEnumerable<AccountId> accounts, Func<LockedAccounts, Task> work, CancellationToken cancellation) =>
        InTransactionAsync(
            async transaction => await work(await LockAccountsAsync(transaction, accounts, cancellation)),
            cancellation);

    /// <summary>Does the same with all of the locks, for a rare change that can touch any account.</summary>
    public Task WithEveryAccountLockedAsync(Func<LockedAccounts, Task> work, CancellationToken cancellation) =>
        WithAccountsLockedAsync(
            Enumerable.Range(0, AccountLockCount).Select(number => new AccountId(number)), work, cancellation);

    /// <summary>Reads untracked entities with a look-up by key. See <see cref="SqlText.PreferIndexes"/>.</summary>
    public Task<List<TEntity>> QueryByIndexAsync<TEntity>(FormattableString sql, CancellationToken cancellation)
        where TEntity : class =>
        Set<TEntity>().FromSql(SqlText.Expand(SqlText.PreferIndexes(sql))).AsNoTracking().ToListAsync(cancellation);

    /// <summary>
    /// Returns true once in each <paramref name="interval"/>, across replicas. The claim counts only if the
    /// transaction commits, so work that fails is tried again.
    /// </summary>
    public async Task<bool> TryClaimChoreAsync(
        Transaction transaction, string chore, TimeSpan interval, DateTimeOffset now, CancellationToken cancellation)
    {
        var claimed = await ExecuteAsync(
            $"""
            INSERT INTO chores AS c (name, done_at) VALUES ({chore}, {now})
            ON CONFLICT (name) DO UPDATE SET done_at = excluded.done_at WHERE c.done_at <= {now - interval}
            """,
            cancellation);
        return claimed > 0;
    }

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);
        modelBuilder.HasSequence<long>("versions");
        modelBuilder.ApplyConfigurationsFromAssembly(typeof(CrawlerDb).Assembly);
    }
}
