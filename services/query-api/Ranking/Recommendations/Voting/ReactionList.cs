using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Ranking.Recommendations.Voting;

/// <summary>One account's reaction to one item.</summary>
/// <param name="TrustedWeight">Its weight without what a member's token wrote.</param>
/// <param name="Time">When it was given, in Unix seconds.</param>
internal readonly record struct Reaction(ItemId Item, float Weight, float TrustedWeight, long Time);

/// <summary>An account's strongest reactions, and of equally strong ones the latest, in that order.</summary>
internal sealed record ReactionList(Reaction[] Reactions)
{
    /// <summary>The most that are read for one account.</summary>
    public const int MaxLength = 250;

    private const int BytesPerReaction = 24;

    /// <summary>An estimate of the memory that it holds.</summary>
    public int Bytes => 200 + (BytesPerReaction * Reactions.Length);

    public static ReactionList Of(AccountReactions account) => new(
    [
        .. account.Items.Select((item, index) => new Reaction(
            new ItemId(item), account.Weights[index], account.TrustedWeights[index], account.Times[index])),
    ]);
}
