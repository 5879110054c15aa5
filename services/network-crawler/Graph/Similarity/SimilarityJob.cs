using System.ComponentModel.DataAnnotations.Schema;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Similarity;

/// <summary>An item that has, or is due to have, its similar items computed.</summary>
/// <param name="Engagers">How many accounts had engaged with it when it was last computed.</param>
[PrimaryKey(nameof(ItemId))]
[Index(nameof(IsDue))]
internal sealed record SimilarityJob(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] ItemId ItemId, int Engagers, bool IsDue);
