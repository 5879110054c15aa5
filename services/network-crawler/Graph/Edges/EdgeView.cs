using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Edges;

/// <summary>An edge of any kind, as it is stored.</summary>
internal sealed class EdgeView
{
    public AccountId FromId { get; init; }

    public NodeId ToId { get; init; }

    public required string From { get; init; }

    public required string To { get; init; }

    public double Weight { get; init; }

    /// <summary>When <see cref="Weight"/> held, for one that decays.</summary>
    public DateTimeOffset? WeighedAt { get; init; }

    public DateTimeOffset UpdatedAt { get; init; }

    public string? Metadata { get; init; }
}
