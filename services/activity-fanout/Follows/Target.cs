using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Accounts;

namespace Weir.ActivityFanout.Follows;

/// <summary>Something that can be followed: an account or a collection.</summary>
internal sealed record Target
{
    public required TargetId Id { get; init; }

    public int Followers { get; init; }

    /// <summary>
    /// True once it has had an activity without entries. Its followers' reads then open its timeline.
    /// </summary>
    public bool IsMerged { get; init; }

    /// <inheritdoc cref="AccountStatus.IsInactive"/>
    public bool IsHidden { get; init; }

    /// <inheritdoc cref="AccountStatus.ChangedAt"/>
    public DateTimeOffset? StatusAt { get; init; }

    /// <inheritdoc cref="AccountStatus.ErasedAt"/>
    public DateTimeOffset? ErasedUntil { get; init; }

    /// <summary>What the account's labels ask for.</summary>
    public Restrictions Restrictions { get; init; }

    public long RestrictionsVersion { get; init; }

    [NotMapped]
    public AccountStatus Status => new(IsHidden, StatusAt, ErasedUntil);

    internal sealed class Configuration : IEntityTypeConfiguration<Target>
    {
        public void Configure(EntityTypeBuilder<Target> builder)
        {
            builder.ToTable("targets").Property(target => target.Id).ValueGeneratedNever();
            builder.HasIndex(target => target.Id, "merged").HasDatabaseName("ix_targets_merged").HasFilter("is_merged");
        }
    }
}
