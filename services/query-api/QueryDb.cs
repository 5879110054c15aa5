using Weir.QueryApi.Access;
using Weir.QueryApi.Atom;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Ids;

namespace Weir.QueryApi;

/// <summary>Every account, post and link is keyed by its <see cref="NameId"/>.</summary>
internal sealed class QueryDb(DbContextOptions<QueryDb> options) : ServiceDb(options)
{
    public DbSet<Token> Tokens => Set<Token>();

    public DbSet<Account> Accounts => Set<Account>();

    public DbSet<Post> Posts => Set<Post>();

    public DbSet<StoredLink> Links => Set<StoredLink>();

    public DbSet<Share> Shares => Set<Share>();

    public DbSet<ShareChange> ShareChanges => Set<ShareChange>();

    public DbSet<DigestSchedule> DigestSchedules => Set<DigestSchedule>();

    public DbSet<AlertRule> AlertRules => Set<AlertRule>();

    public DbSet<Alert> Alerts => Set<Alert>();

    public DbSet<PageSnapshot> PageSnapshots => Set<PageSnapshot>();

    /// <summary>
    /// Runs a change to posts, links or shares. These take turns, across replicas: a repost and its post, or a share and the merge of
    /// its link, could otherwise each commit without seeing the other. Packs keep the turns few.
    /// </summary>
    public Task ChangeSharesAsync(Func<Task> change, CancellationToken cancellation) => InTransactionAsync(
        async () =>
        {
            await LockAsync("shares", cancellation);
            await change();
        },
        cancellation);

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);
        modelBuilder.ApplyConfigurationsFromAssembly(typeof(QueryDb).Assembly);
    }
}
