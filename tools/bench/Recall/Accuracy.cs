namespace Weir.Bench.Recall;

/// <summary>How well some viewers' rankings found their held-out likes.</summary>
/// <param name="Recall">The share of a viewer's held-out likes that were ranked, averaged over the viewers.</param>
/// <param name="Ndcg">The normalised discounted cumulative gain, averaged likewise.</param>
/// <param name="Coverage">The share of the known items that were ranked for anybody.</param>
internal sealed record Accuracy(double Recall, double Ndcg, double Coverage)
{
    public const int Length = 10;

    public static Accuracy Of(DataSet data, Dictionary<int, int[]> rankings)
    {
        var heldOut = data.HeldOut.ToLookup(like => like.User, like => like.Item);
        var viewers = rankings.Select(pair => (Ranked: pair.Value, Liked: heldOut[pair.Key].ToHashSet())).ToList();
        var rankedItems = rankings.Values.SelectMany(items => items).Distinct().Count();
        return new Accuracy(
            viewers.Average(viewer => (double)viewer.Ranked.Count(viewer.Liked.Contains) / viewer.Liked.Count),
            viewers.Average(viewer =>
                Gain(viewer.Ranked.Select(viewer.Liked.Contains)) / Gain(viewer.Liked.Take(Length).Select(_ => true))),
            (double)rankedItems / data.Known.DistinctBy(like => like.Item).Count());
    }

    public override string ToString() => $"recall {Recall:0.000}, NDCG {Ndcg:0.000}, coverage {Coverage:0.000}";

    private static double Gain(IEnumerable<bool> hits) =>
        hits.Select((isHit, place) => isHit ? 1 / Math.Log2(place + 2) : 0).Sum();
}
