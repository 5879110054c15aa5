using Weir.NetworkCrawler.Accounts;
using Weir.NetworkCrawler.Crawl;
using Weir.NetworkCrawler.Filter;
using Weir.NetworkCrawler.Items;
using Weir.NetworkCrawler.Members;
using Weir.NetworkCrawler.Networks;
using Weir.NetworkCrawler.Records;
using Weir.NetworkCrawler.Relationships;
using Weir.NetworkCrawler.Signals;
using Weir.NetworkCrawler.Similarity;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler;

/// <summary>Every account, item and collection is keyed by its <see cref="NameId"/>.</summary>
internal sealed class CrawlerDb(DbContextOptions<CrawlerDb> options) : ServiceDb(options)
{
    private const int AccountLocks = 256;

    public DbSet<Member> Members => Set<Member>();

    public DbSet<Account> Accounts => Set<Account>();

    public DbSet<FollowList> FollowLists => Set<FollowList>();

    public DbSet<CrawlJob> CrawlJobs => Set<CrawlJob>();

    public DbSet<CrawlPage> CrawlPages => Set<CrawlPage>();

    public DbSet<GraphRecord> GraphRecords => Set<GraphRecord>();

    public DbSet<NetworkEntry> NetworkEntries => Set<NetworkEntry>();

    public DbSet<NetworkChange> NetworkChanges => Set<NetworkChange>();

    public DbSet<FilterChange> FilterChanges => Set<FilterChange>();

    public DbSet<Edge> Edges => Set<Edge>();

    public DbSet<FollowerCount> FollowerCounts => Set<FollowerCount>();

    public DbSet<ImplicitEdge> ImplicitEdges => Set<ImplicitEdge>();

    public DbSet<SignalReceipt> SignalReceipts => Set<SignalReceipt>();

    public DbSet<Item> Items => Set<Item>();

    public DbSet<ItemAdd> ItemAdds => Set<ItemAdd>();

    public DbSet<SimilarPair> SimilarPairs => Set<SimilarPair>();

    public DbSet<SimilarityJob> SimilarityJobs => Set<SimilarityJob>();

    public DbSet<Embedding> Embeddings => Set<Embedding>();

    public DbSet<Chore> Chores => Set<Chore>();

    /// <summary>
    /// Takes turns with every other transaction that changes these accounts' lists, edges or weights. Accounts share a fixed number of
    /// locks, taken in order, so that a large batch neither fills PostgreSQL's lock table nor deadlocks.
    /// </summary>
    public Task LockAccountsAsync(IEnumerable<long> accounts, CancellationToken cancellation)
    {
        int[] locks = [.. accounts.Select(id => (int)(id & (AccountLocks - 1))).Distinct().Order()];
        return ExecuteAsync($"SELECT pg_advisory_xact_lock(hashtext(current_schema), n) FROM unnest({locks}) AS n", cancellation);
    }

    /// <summary>Has the networks that these accounts' lists or edges are part of derived again, once the transaction commits.</summary>
    public void NoteNetworkChange(params long[] accounts)
    {
        if (accounts.Length > 0)
        {
            ExecuteAtCommit($"INSERT INTO network_changes (account_ids) VALUES ({accounts})");
        }
    }

    /// <summary>True once in each <paramref name="interval"/>, across replicas, provided that the enclosing transaction commits.</summary>
    public async Task<bool> IsDueAsync(string chore, TimeSpan interval, DateTimeOffset now, CancellationToken cancellation) =>
        await ExecuteAsync(
            $"""
            INSERT INTO chores AS c (name, done_at) VALUES ({chore}, {now})
            ON CONFLICT (name) DO UPDATE SET done_at = excluded.done_at WHERE c.done_at <= {now - interval}
            """,
            cancellation) > 0;

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);
        modelBuilder.HasSequence<long>("versions");
        modelBuilder.ApplyConfigurationsFromAssembly(typeof(CrawlerDb).Assembly);
    }
}

/// <summary>When a piece of periodic work was last done.</summary>
[PrimaryKey(nameof(Name))]
internal sealed record Chore(string Name, DateTimeOffset DoneAt);
