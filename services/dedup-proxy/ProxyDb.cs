using Microsoft.EntityFrameworkCore;
using Weir.DedupProxy.Linking;
using Weir.DedupProxy.Repeats;
using Weir.Shared.Storage;

namespace Weir.DedupProxy;

internal sealed class ProxyDb(DbContextOptions<ProxyDb> options) : ServiceDb(options)
{
    public DbSet<SeenPost> SeenPosts => Set<SeenPost>();

    public DbSet<SeenEntry> SeenEntries => Set<SeenEntry>();

    public DbSet<LinkedAccount> LinkedAccounts => Set<LinkedAccount>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);

        // The time of last sight has no index: a daily purge can scan, and every page would pay for one.
        modelBuilder.Entity<SeenPost>().Property(post => post.Id).ValueGeneratedNever();
        modelBuilder.Entity<SeenEntry>(entries =>
        {
            entries.HasKey(entry => new { entry.PostId, entry.Id });
            entries.HasIndex(entry => entry.Id);
        });
        modelBuilder.Entity<LinkedAccount>().HasKey(account => account.Member);
    }
}
