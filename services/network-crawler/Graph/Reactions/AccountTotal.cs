using System.ComponentModel.DataAnnotations.Schema;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Reactions;

/// <summary>The size of an account's taste, by which a cosine is estimated without reading all its reactions.</summary>
/// <param name="SquaredWeight">The sum of the squares of its trusted, positive weights.</param>
[PrimaryKey(nameof(AccountId))]
internal sealed record AccountTotal(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] AccountId AccountId, double SquaredWeight);
