using Weir.QueryApi.Indexing.Links;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Tests;

internal sealed class CardRuleTests
{
    private static readonly Dictionary<string, CardClaim> Claims = new()
    {
        ["early"] = Posted(new Card("Early"), day: 1, author: 1),
        ["late"] = Posted(new Card("Late", "Its words", "https://a.example/late.png"), day: 2, author: 2),
        ["tied"] = Posted(new Card("Tied"), day: 2, author: 3),
        ["untitled"] = Posted(new Card(null, "Only words"), day: 0, author: 4),
        ["page"] = CardClaim.FromPage(new Card("Page", "The page's words", "https://a.example/page.png")),
        ["bare page"] = CardClaim.FromPage(new Card("Bare")),
    };

    [TestCase(null, "late", "Late", "Its words", 2)]
    [TestCase(null, "untitled", null, null, null)]
    [TestCase("late", "untitled", "Late", "Its words", 2)]
    [TestCase("late", "early", "Early", null, 1)]
    [TestCase("early", "late", "Early", null, 1)]
    [TestCase("late", "tied", "Late", "Its words", 2)]
    [TestCase("tied", "late", "Late", "Its words", 2)]
    [TestCase("late", "page", "Page", "The page's words", null)]
    [TestCase("page", "early", "Page", "The page's words", null)]
    [TestCase("page", "bare page", "Page", "The page's words", null)]
    [TestCase("late", "bare page", "Bare", "Its words", 2)]
    [TestCase("early", "bare page", "Bare", null, null)]
    public void ThePageWinsAndThenTheEarliestPost(string? kept, string offered, string? title, string? description, int? author)
    {
        var chosen = CardRule.Choose(kept is null ? null : Claims[kept], Claims[offered]);

        Assert.That(
            (chosen?.Card.Title, chosen?.Card.Description, chosen?.AuthorId?.Value), Is.EqualTo((title, description, (long?)author)));
    }

    private static CardClaim Posted(Card card, int day, long author) =>
        new(card, DateTimeOffset.UnixEpoch.AddDays(day), new AccountId(author));
}
