using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Shares;

/// <summary>
/// A row of the change log: the accounts whose shares or restrictions one transaction changed. Every replica follows
/// this log to keep its shares in memory current.
/// </summary>
internal sealed class ShareChange
{
    /// <summary>How long a row is kept. A replica that falls further behind loads all shares again.</summary>
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    public long Id { get; init; }

    public ulong TransactionId { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    public required AccountId[] AccountIds { get; init; }

    /// <summary>Those of the accounts that only gained shares, which are of <see cref="AddedPostIds"/>.</summary>
    public AccountId[]? AddingAccountIds { get; init; }

    public PostId[]? AddedPostIds { get; init; }

    /// <summary>The links that are new, or whose kind or headline may have changed.</summary>
    public LinkId[]? LinkIds { get; init; }

    internal sealed class Table : IEntityTypeConfiguration<ShareChange>
    {
        public void Configure(EntityTypeBuilder<ShareChange> builder)
        {
            builder.Property(change => change.TransactionId)
                .HasColumnType("xid8")
                .HasDefaultValueSql("pg_current_xact_id()");
            builder.Property(change => change.CreatedAt).HasDefaultValueSql("clock_timestamp()");
            builder.HasIndex(change => change.TransactionId);
        }
    }
}
