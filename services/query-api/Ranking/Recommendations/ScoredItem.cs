namespace Weir.QueryApi.Ranking.Recommendations;

/// <summary>A candidate, with the score and the reasons that a profile's formula gave it.</summary>
internal sealed record ScoredItem(CandidateItem Candidate, RankedItem Ranked);
