using System.Runtime.InteropServices;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations.Voting;

/// <summary>The rules for who votes in a viewer's ranking, and with what weight.</summary>
internal static class VoterRule
{
    /// <summary>How many of the accounts that are nearest in taste vote.</summary>
    public const int Neighbors = 150;

    /// <summary>How many of the viewer's follows vote: those that the viewer interacts with most.</summary>
    public const int Follows = 300;

    /// <summary>How many of the accounts that those follow vote.</summary>
    public const int SecondHop = 100;

    /// <summary>All the accounts that one follow leads to count for this much together.</summary>
    private const double SecondHopShare = 0.5;

    /// <summary>Returns the accounts that are nearest by cosine, each with the square of its cosine.</summary>
    /// <param name="liked">The items that the viewer likes, with how much each tells of a taste.</param>
    public static List<Voter> ByTaste(
        Dictionary<ItemId, float> liked, IEnumerable<(AccountId Id, ReactionList List)> accounts)
    {
        var ownSquares = liked.Values.Sum(weight => weight * weight);
        List<Voter> voters = [];
        foreach (var (id, list) in accounts)
        {
            var overlap = 0.0;
            var squares = 0.0;
            foreach (var reaction in list.Reactions)
            {
                var weight = Math.Max(0, reaction.TrustedWeight);
                overlap += weight * liked.GetValueOrDefault(reaction.Item);
                squares += weight * weight;
            }

            if (overlap > 0)
            {
                voters.Add(new Voter(id, list, overlap * overlap / (ownSquares * squares)));
            }
        }

        return [.. voters.OrderByDescending(voter => voter.Weight).ThenBy(voter => voter.Id).Take(Neighbors)];
    }

    /// <summary>A follow has one vote, and up to two when the viewer interacts with them a lot.</summary>
    public static double OfFollow(double interactionWeight) => 1 + interactionWeight;

    /// <summary>
    /// Returns the heaviest accounts of the second hop. Each follow shares half a vote among those that it follows,
    /// so a crowd behind one follow never outvotes that follow.
    /// </summary>
    /// <param name="followed">Whom each of the viewer's follows follows.</param>
    public static List<KeyValuePair<AccountId, double>> InSecondHop(
        IEnumerable<NodeId[]> followed, Func<AccountId, bool> mayVote)
    {
        Dictionary<AccountId, double> weights = [];
        foreach (var list in followed)
        {
            foreach (var node in list)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(weights, new AccountId(node.Value), out _) +=
                    SecondHopShare / list.Length;
            }
        }

        return [.. weights.Where(pair => mayVote(pair.Key)).OrderByDescending(pair => pair.Value).Take(SecondHop)];
    }
}
