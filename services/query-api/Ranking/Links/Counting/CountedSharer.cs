using Weir.QueryApi.Ranking.ShareMemory;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links.Counting;

/// <summary>An account whose shares count in a query.</summary>
/// <param name="RunIndex">The position of its shares in <see cref="ShareRuns.Runs"/>.</param>
/// <param name="Score">What it adds to each link that it shared. See <see cref="NetworkScore"/>.</param>
internal readonly record struct CountedSharer(int RunIndex, Degree Degree, int SourceCount, int Score);
