using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>What one sharer adds to a link's score, in thousandths, so that equal scores are exactly equal.</summary>
internal static class NetworkScore
{
    public const int One = 1000;

    private const int SourcesForFullWeight = 5;

    public static int Of(Degree degree, int sourceCount, Scope scope, Weighting weighting) => (scope, degree, weighting) switch
    {
        (Scope.Global, _, _) or (_, Degree.First, _) => One,
        (_, _, Weighting.Sources) => Math.Min(sourceCount, SourcesForFullWeight) * (One / 2) / SourcesForFullWeight,
        _ => 300,
    };

    /// <summary>In the personal order a sharer counts up to three times, the more the viewer interacts with them.</summary>
    public static int Personal(int score, double interactionWeight) => (int)Math.Round(score * (1 + (2 * interactionWeight)));
}
