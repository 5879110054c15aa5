using Microsoft.EntityFrameworkCore;
using Weir.DedupProxy.Linking;
using Weir.DedupProxy.Repeats;
using Weir.Shared.Storage;

namespace Weir.DedupProxy;

/// <summary>The tables of dedup-proxy: what each reader has seen, and the accounts that members have linked.</summary>
internal sealed class ProxyDb(DbContextOptions<ProxyDb> options) : ServiceDb(options)
{
    public DbSet<SeenPost> SeenPosts => Set<SeenPost>();

    public DbSet<SeenEntry> SeenEntries => Set<SeenEntry>();

    public DbSet<LinkedAccount> LinkedAccounts => Set<LinkedAccount>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);

        // LastSeenAt has no index, because the daily purge can scan, and every page would pay for one.
        modelBuilder.Entity<SeenPost>().Property(post => post.Id).ValueGeneratedNever();
        modelBuilder.Entity<SeenEntry>(entries =>
        {
            entries.HasKey(entry => new { entry.PostId, entry.Id });
            entries.HasIndex(entry => entry.Id);
            entries.Property(entry => entry.Position).UseCollation("C");
            entries.HasIndex(entry => new { entry.ReaderId, entry.Position })
                .HasFilter("position IS NOT NULL AND NOT is_only_streamed");
            entries.HasIndex(entry => new { entry.ReaderId, entry.HiddenAt }).HasFilter("hidden_at IS NOT NULL");
        });
        modelBuilder.Entity<LinkedAccount>().HasKey(account => account.Member);
    }
}
