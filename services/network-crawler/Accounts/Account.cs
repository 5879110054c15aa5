using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.V1;

namespace Weir.NetworkCrawler.Accounts;

internal sealed class Account
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public long Id { get; init; }

    public required string Did { get; init; }

    public string? Handle { get; set; }

    public string? DisplayName { get; set; }

    public string? AvatarUrl { get; set; }

    /// <summary>What the AppView's labels ask.</summary>
    public Restrictions Labelled { get; set; }

    public bool HideFromRecommendations { get; set; }

    /// <summary>When <see cref="HideFromRecommendations"/> was declared, or <see cref="Profiles.FromThePds"/>.</summary>
    public DateTimeOffset? DeclaredAt { get; set; }

    public DateTimeOffset? DeclarationDueAt { get; set; }

    /// <summary>When the stream told of <see cref="Handle"/>. The AppView's cache may be behind that for a while.</summary>
    public DateTimeOffset? RenamedAt { get; set; }

    /// <summary>When the stream last told that the profile or identity changed.</summary>
    public DateTimeOffset? ChangedAt { get; set; }

    /// <summary>It was deleted. Its posts up to this time stay erased if they come again.</summary>
    public DateTimeOffset? ErasedAt { get; set; }

    public DateTimeOffset? ProfileReadAt { get; set; }

    public DateTimeOffset? ProfileDueAt { get; set; }

    public Profile ToProfile() => new() { Did = Did, Handle = Handle ?? "", DisplayName = DisplayName ?? "", AvatarUrl = AvatarUrl ?? "" };
}

internal sealed class AccountTable : IEntityTypeConfiguration<Account>
{
    public void Configure(EntityTypeBuilder<Account> builder)
    {
        builder.Property(account => account.Labelled).HasDefaultValue(Restrictions.None).ValueGeneratedNever();
        builder.Property(account => account.HideFromRecommendations).HasDefaultValue(false).ValueGeneratedNever();
        builder.HasIndex(account => account.Handle).HasMethod("hash");
        builder.HasIndex(account => account.ProfileDueAt).HasFilter("profile_due_at IS NOT NULL");
        builder.HasIndex(account => account.DeclarationDueAt).HasFilter("declaration_due_at IS NOT NULL");
    }
}
