namespace Weir.QueryApi.Ranking.Recommendations.Voting;

/// <summary>What speaks for an item: the sums of the votes by taste, by the network and by everybody.</summary>
internal readonly record struct Support(double Taste, double Network, double Popular)
{
    public Support Times(double factor) => new(Taste * factor, Network * factor, Popular * factor);
}

/// <summary>
/// The rule that makes one score of an item's <see cref="Support"/>. Each part is scaled by the best that any
/// candidate has, and weighed by how much it can be trusted for this viewer.
/// </summary>
internal sealed class VoteScore
{
    /// <summary>Added to the best sum of the network's votes, so that one or two votes do not count in full.</summary>
    private const double NetworkDoubt = 2;

    /// <summary>With this many likes, what is popular counts half as much as what the taste suggests.</summary>
    private const double LikesForTaste = 4;

    private readonly Support _factors;

    /// <param name="likes">How many likes the viewer's taste is known from.</param>
    public VoteScore(RankingProfile profile, IReadOnlyCollection<Support> candidates, double likes)
    {
        var taste = candidates.Select(support => support.Taste).DefaultIfEmpty().Max();
        var network = candidates.Select(support => support.Network).DefaultIfEmpty().Max();
        var popular = candidates.Select(support => support.Popular).DefaultIfEmpty().Max();

        // Where nobody shares the viewer's taste, their network is the best guide, and takes its place.
        var networkFactor = taste > 0
            ? profile.Network / (network + NetworkDoubt)
            : Scale(Math.Max(profile.Taste, profile.Network), network);
        var popularShare = taste + network > 0 ? LikesForTaste / (LikesForTaste + Math.Max(likes, LikesForTaste)) : 1;
        _factors = new Support(
            Scale(profile.Taste, taste), networkFactor, Scale(profile.Popular * popularShare, popular));
    }

    public double Of(Support support) =>
        (_factors.Taste * support.Taste) + (_factors.Network * support.Network) + (_factors.Popular * support.Popular);

    private static double Scale(double weight, double best) => best > 0 ? weight / best : 0;
}
