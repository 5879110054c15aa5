using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.V1;

namespace Weir.QueryApi.Shares;

/// <summary>One account's pointing at a link through one post. It is derived from the posts, and never written on its own.</summary>
/// <param name="ViaId">The author of the post that it reposts or quotes, when the link comes from there or from beyond.</param>
/// <param name="ViaSecondId">The author of the post that that one quotes, when the link comes from there.</param>
[PrimaryKey(nameof(PostId), nameof(LinkId))]
[Index(nameof(AccountId))]
[Index(nameof(LinkId))]
internal sealed record Share(
    long PostId,
    long LinkId,
    long AccountId,
    DateTimeOffset SharedAt,
    long? ViaId,
    long? ViaSecondId,
    ShareKind Kind,
    Restrictions Restrictions,
    string? Language);

/// <summary>The accounts whose shares or visibility a transaction changed. Each replica's <see cref="ShareIndex"/> follows these.</summary>
internal sealed class ShareChange
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromMinutes(10);

    public long Id { get; init; }

    public ulong TransactionId { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    public required long[] AccountIds { get; init; }
}

internal sealed class ShareChangeTable : IEntityTypeConfiguration<ShareChange>
{
    public void Configure(EntityTypeBuilder<ShareChange> builder)
    {
        builder.Property(change => change.TransactionId).HasColumnType("xid8").HasDefaultValueSql("pg_current_xact_id()");
        builder.Property(change => change.CreatedAt).HasDefaultValueSql("clock_timestamp()");
        builder.HasIndex(change => change.TransactionId);
    }
}
