using Weir.QueryApi.Ranking.ShareMemory;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>An account whose shares count in a query.</summary>
/// <param name="RunIndex">The position of its shares in <see cref="ShareRuns.Runs"/>.</param>
/// <param name="Score">What it adds to each link that it shared. See <see cref="NetworkScore"/>.</param>
/// <param name="NetworkIndex">Its position in the second degree, or -1 if it counts without regard to that.</param>
internal readonly record struct CountedSharer(
    int RunIndex, Degree Degree, int SourceCount, int Score, int NetworkIndex);
