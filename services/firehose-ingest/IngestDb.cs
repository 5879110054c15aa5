using Microsoft.EntityFrameworkCore;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Replay;
using Weir.Shared.Storage;

namespace Weir.FirehoseIngest;

/// <summary>
/// The service's tables: the stream's checkpoint, the cited authors, and the work queues.
/// </summary>
internal sealed class IngestDb(DbContextOptions<IngestDb> options) : ServiceDb(options)
{
    public DbSet<Checkpoint> Checkpoints => Set<Checkpoint>();

    public DbSet<LookUp> LookUps => Set<LookUp>();

    public DbSet<CitedAuthor> CitedAuthors => Set<CitedAuthor>();

    public DbSet<BackfillJob> BackfillJobs => Set<BackfillJob>();

    public DbSet<ReplayJob> ReplayJobs => Set<ReplayJob>();

    protected override void OnModelCreating(ModelBuilder modelBuilder)
    {
        base.OnModelCreating(modelBuilder);
        modelBuilder.Entity<Checkpoint>().Property(checkpoint => checkpoint.Id).ValueGeneratedNever();
        modelBuilder.Entity<LookUp>(lookUps =>
        {
            lookUps.Property(lookUp => lookUp.Id).ValueGeneratedNever();
            lookUps.HasIndex(lookUp => new { lookUp.Source, lookUp.DueAt });
        });
        modelBuilder.Entity<CitedAuthor>(authors =>
        {
            authors.HasKey(author => author.Did);
            authors.HasIndex(author => author.CitedAt);
        });
        modelBuilder.Entity<BackfillJob>(jobs =>
        {
            jobs.HasKey(job => job.Did);

            // Workers take jobs in this order.
            jobs.HasIndex(job => new { job.Reason, job.Rank })
                .IsDescending(false, true)
                .HasFilter("failed_at IS NULL");
        });
    }
}
