using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Accounts;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Accounts;

/// <summary>An account that has posts here, or whose status or labels keep its content from being shown.</summary>
internal sealed class Account
{
    public AccountId Id { get; init; }

    /// <summary>The DID or, for a Mastodon account, the URL of its profile.</summary>
    public required string Did { get; init; }

    public bool IsInactive { get; init; }

    public DateTimeOffset? StatusAt { get; init; }

    public DateTimeOffset? ErasedAt { get; init; }

    public AccountStatus Status => new(IsInactive, StatusAt, ErasedAt);

    public Restrictions Restrictions { get; init; }

    /// <summary>The version of the <see cref="VisibilityChanged"/> event that set the restrictions.</summary>
    public long RestrictionsVersion { get; init; }

    /// <summary>
    /// For a member, when they last unlinked their Mastodon account. For a Mastodon account, when the member through
    /// whose timeline it came had linked theirs.
    /// </summary>
    public DateTimeOffset? MastodonAt { get; init; }

    /// <summary>For a Mastodon account, the one member in whose top links it counts.</summary>
    public AccountId? OwnerId { get; init; }

    /// <summary>A profile is stored only for a Mastodon account. network-crawler has all the others.</summary>
    public string? Handle { get; init; }

    public string? DisplayName { get; init; }

    public string? AvatarUrl { get; init; }

    internal sealed class Table : IEntityTypeConfiguration<Account>
    {
        public void Configure(EntityTypeBuilder<Account> builder)
        {
            builder.Property(account => account.Id).ValueGeneratedNever();
            builder.Property(account => account.IsInactive).HasDefaultValue(false);
            builder.Property(account => account.Restrictions).HasDefaultValue(Restrictions.None);
            builder.Property(account => account.RestrictionsVersion).HasDefaultValue(0);
            builder.HasIndex(account => account.OwnerId).HasFilter("owner_id IS NOT NULL");
        }
    }
}
