using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations.Voting;

/// <summary>All who vote in one ranking, and what is popular.</summary>
internal sealed record Electorate
{
    /// <summary>The accounts that like what the viewer likes, or that like the anchor.</summary>
    public List<Voter> ByTaste { get; init; } = [];

    /// <summary>The viewer's follows, and the accounts that they follow.</summary>
    public List<Voter> ByNetwork { get; init; } = [];

    /// <summary>The most popular items, each with the sum of everybody's votes.</summary>
    public Dictionary<ItemId, float> Popular { get; init; } = [];

    /// <summary>How much is known of the viewer's taste: the sum of the weights of their reactions.</summary>
    public double Likes { get; init; }
}
