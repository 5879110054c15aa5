using Weir.Shared.Graph;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Signals;

/// <summary>
/// A weight that signals build up: an interaction weight to a creator, or an engagement affinity to an item.
/// </summary>
[PrimaryKey(nameof(FromId), nameof(Kind), nameof(ToId))]
[Index(nameof(ToId), nameof(Kind))]
internal sealed class ImplicitEdge
{
    public AccountId FromId { get; init; }

    public NodeId ToId { get; init; }

    public RelationshipKind Kind { get; init; }

    /// <summary>The weight as it was at <see cref="UpdatedAt"/>.</summary>
    public double Weight { get; set; }

    public DateTimeOffset UpdatedAt { get; set; }

    /// <summary>
    /// The log2 of the weight, plus the number of half-lives from 1970 to its time. Decay lowers all weights of a
    /// kind alike, so this orders them at any moment, and SQL never has to decay one.
    /// </summary>
    public double Strength { get; init; }

    /// <summary>The item's creator, for an affinity.</summary>
    public AccountId? CreatorId { get; set; }

    public bool IsLiked { get; set; }

    public required string FromName { get; init; }

    public required string ToName { get; init; }

    /// <summary>Returns the <see cref="Strength"/> of an edge that has this weight at this time.</summary>
    public static double StrengthOf(double weight, DateTimeOffset at, RelationshipKind kind) =>
        Math.Log2(weight) + ((at - DateTimeOffset.UnixEpoch) / Decay.HalfLife(kind));
}
