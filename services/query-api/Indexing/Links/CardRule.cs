using Weir.Contracts.Messages;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>The card that won among posts, and how many accounts attached one with its title.</summary>
internal sealed record ElectedCard(CardClaim Claim, Title Title, int Votes);

/// <summary>Decides which of the cards that were offered for a link is shown.</summary>
internal static class CardRule
{
    /// <summary>
    /// The title that most accounts attached wins, and the earliest post supplies its card. A card without a title,
    /// or from a hidden post, counts for nothing. One from a labelled post counts only if there is no other.
    /// </summary>
    public static ElectedCard? Elect(IEnumerable<CardClaim> claims, string site)
    {
        var standing = claims
            .Where(claim => claim.Card.Title is not null && !claim.Restrictions.HasFlag(Restrictions.Hidden))
            .ToList();
        if (standing.Exists(claim => claim.Restrictions == Restrictions.None))
        {
            standing.RemoveAll(claim => claim.Restrictions != Restrictions.None);
        }

        // The author breaks a tie, so that the order in which two posts arrive makes no difference.
        var titles = standing.Select(claim => claim.Card.Title!).Distinct().ToDictionary(text => text, Read);
        return standing
            .OrderBy(claim => claim.At)
            .ThenBy(claim => claim.AuthorId)
            .GroupBy(claim => titles[claim.Card.Title!].Key)
            .Select(alike => new ElectedCard(
                alike.First(), titles[alike.First().Card.Title!], alike.DistinctBy(claim => claim.AuthorId).Count()))
            .MaxBy(elected => elected.Votes);

        Title Read(string text) => Title.Of(text, site);
    }

    /// <summary>
    /// The page's own card wins. It takes what it lacks from the posts' card, unless that is about something else.
    /// </summary>
    /// <param name="page">The card of a page that is believed.</param>
    public static CardClaim? Choose(Card? page, ElectedCard? elected, string site)
    {
        if (page?.Title is null)
        {
            return elected?.Claim;
        }

        var own = CardClaim.FromPage(page);
        if (elected is null || elected.Title.IsContradictedBy(Title.Of(page.Title, site)))
        {
            return own;
        }

        var filled = page.FillFrom(elected.Claim.Card);
        return filled == page ? own : elected.Claim with { Card = filled, At = CardClaim.PageTime };
    }
}
