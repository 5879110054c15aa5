using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Reactions;

/// <summary>The sum of the trusted, positive reactions to an item, by which it is popular.</summary>
/// <param name="Fans">How many accounts they came from.</param>
/// <param name="FadedWeight">The sum of their weights, each faded to the time <paramref name="FadedTo"/>.</param>
[PrimaryKey(nameof(ItemId))]
internal sealed record ItemTotal(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] ItemId ItemId,
    int Fans,
    double Weight,
    double FadedWeight,
    DateTimeOffset FadedTo)
{
    /// <summary>
    /// The SQL condition for a popular item. With one fan, showing it to strangers would tell what that account did.
    /// </summary>
    public const string IsPopular = "fans >= 2";

    internal sealed class Table : IEntityTypeConfiguration<ItemTotal>
    {
        public void Configure(EntityTypeBuilder<ItemTotal> builder) =>
            builder.HasIndex(total => total.Weight).HasFilter(IsPopular);
    }
}
