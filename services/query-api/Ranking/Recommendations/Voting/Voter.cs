using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations.Voting;

/// <summary>An account whose reactions count as votes in one ranking.</summary>
/// <param name="Weight">What one fresh like of theirs is worth.</param>
/// <param name="IsFollowed">The viewer chose this account, so what its own token wrote counts too.</param>
internal sealed record Voter(AccountId Id, ReactionList List, double Weight, bool IsFollowed = false);
