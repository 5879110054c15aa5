using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Filter;

/// <summary>An account in the filter's outer tier. It has one row, however many networks hold it.</summary>
/// <param name="IsAnnounced">Whether ingest has been told, so that it backfills the account.</param>
internal sealed record WatchedAccount(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] AccountId Id, bool IsAnnounced)
{
    internal sealed class Table : IEntityTypeConfiguration<WatchedAccount>
    {
        public void Configure(EntityTypeBuilder<WatchedAccount> builder) =>
            builder.HasIndex(account => account.Id).HasFilter("NOT is_announced");
    }
}
