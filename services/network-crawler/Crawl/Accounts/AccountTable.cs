using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>Sets the defaults and indexes of the accounts table.</summary>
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
