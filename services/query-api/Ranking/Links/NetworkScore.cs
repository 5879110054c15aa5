using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>
/// What one sharer adds to a link's score. Scores are in thousandths, so that equal ones are exactly equal.
/// </summary>
internal static class NetworkScore
{
    public const int One = 1000;

    private const int FlatSecondDegree = 300;
    private const int MaxSecondDegree = 500;
    private const int SourcesForMax = 5;

    /// <param name="sourceCount">For a second-degree account, how many of the viewer's follows follow it.</param>
    public static int Of(Degree degree, int sourceCount, Scope scope, Weighting weighting)
    {
        if (scope == Scope.Global || degree == Degree.First)
        {
            return One;
        }

        return weighting == Weighting.Sources
            ? MaxSecondDegree * Math.Min(sourceCount, SourcesForMax) / SourcesForMax
            : FlatSecondDegree;
    }

    /// <summary>
    /// In the personal order a sharer counts up to three times, the more the viewer interacts with them.
    /// </summary>
    public static int Personal(int score, double interactionWeight) =>
        (int)Math.Round(score * (1 + (2 * interactionWeight)));
}
