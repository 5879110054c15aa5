using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;

namespace Weir.QueryApi.Shares;

/// <summary>An account that has posts here, or that something keeps from being shown.</summary>
internal sealed class Account
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public long Id { get; init; }

    /// <summary>For a Mastodon account, its profile's URL.</summary>
    public required string Did { get; init; }

    public bool IsInactive { get; init; }

    /// <summary>The time of the event that set <see cref="IsInactive"/>.</summary>
    public DateTimeOffset? StatusAt { get; init; }

    /// <summary>Its posts up to this time are erased, and stay so if they come again.</summary>
    public DateTimeOffset? ErasedAt { get; init; }

    public Restrictions Restrictions { get; init; }

    public long RestrictionsVersion { get; init; }

    /// <summary>For a member: when they last unlinked Mastodon. For a Mastodon account: when its member linked it.</summary>
    public DateTimeOffset? MastodonAt { get; init; }

    /// <summary>For a Mastodon account, the one member for whom it counts. The crawler has the profiles of all the others.</summary>
    public long? OwnerId { get; init; }

    public string? Handle { get; init; }

    public string? DisplayName { get; init; }

    public string? AvatarUrl { get; init; }
}

internal sealed class AccountTable : IEntityTypeConfiguration<Account>
{
    public void Configure(EntityTypeBuilder<Account> builder)
    {
        builder.Property(account => account.IsInactive).HasDefaultValue(false);
        builder.Property(account => account.Restrictions).HasDefaultValue(Restrictions.None);
        builder.Property(account => account.RestrictionsVersion).HasDefaultValue(0);
        builder.HasIndex(account => account.OwnerId).HasFilter("owner_id IS NOT NULL");
    }
}
