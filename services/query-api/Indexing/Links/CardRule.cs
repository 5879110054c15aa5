using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>Decides which of the cards that were offered for a link is shown.</summary>
internal static class CardRule
{
    /// <summary>
    /// The page's own card wins, and takes what it lacks from the card that it replaces. Among posts, the earliest
    /// wins. A card without a title counts for nothing.
    /// </summary>
    public static CardClaim? Choose(CardClaim? kept, CardClaim? offered)
    {
        if (offered?.Card.Title is null)
        {
            return kept;
        }

        if (kept is null)
        {
            return offered;
        }

        if (kept.IsFromPage)
        {
            return kept;
        }

        if (offered.IsFromPage)
        {
            var filled = offered.Card.FillFrom(kept.Card);
            return filled == offered.Card ? offered : offered with { Card = filled, AuthorId = kept.AuthorId };
        }

        return IsEarlier(offered, kept) ? offered : kept;
    }

    /// <summary>Returns the card without the words and the picture that a post's author chose.</summary>
    public static Card WithoutAuthorsPart(CardClaim claim) =>
        claim.IsFromPage ? new Card(claim.Card.Title) : Card.Empty;

    // The author breaks a tie, so that the order in which two posts arrive makes no difference.
    private static bool IsEarlier(CardClaim claim, CardClaim other) =>
        claim.At == other.At ? Nullable.Compare(claim.AuthorId, other.AuthorId) < 0 : claim.At < other.At;
}
