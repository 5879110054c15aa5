using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>A card that was offered for a link, by a post or by the page itself.</summary>
/// <param name="At">The time of the post, or <see cref="PageTime"/>.</param>
/// <param name="AuthorId">The account whose post supplied any part of the card.</param>
/// <param name="Restrictions">What the labels of that post ask.</param>
internal sealed record CardClaim(
    Card Card, DateTimeOffset At, AccountId? AuthorId, Restrictions Restrictions = Restrictions.None)
{
    /// <summary>The time of a page's own card, which is earlier than that of any post.</summary>
    public static readonly DateTimeOffset PageTime = DateTimeOffset.MinValue;

    public bool IsFromPage => At == PageTime;

    public static CardClaim FromPage(Card card) => new(card, PageTime, AuthorId: null);
}
