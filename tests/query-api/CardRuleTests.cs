using Weir.QueryApi.Indexing.Links;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Tests;

internal sealed class CardRuleTests
{
    private const string Site = "paper.example";

    private static readonly Dictionary<string, CardClaim> Claims = new()
    {
        ["early"] = Posted(new Card("Early"), day: 1, author: 1),
        ["early again"] = Posted(new Card("Early"), day: 3, author: 1),
        ["late"] = Posted(new Card("Late", "Its words", "https://a.example/late.png"), day: 2, author: 2),
        ["late too"] = Posted(new Card("LATE | Paper"), day: 4, author: 5),
        ["tied"] = Posted(new Card("Tied"), day: 2, author: 3),
        ["untitled"] = Posted(new Card(null, "Only words"), day: 0, author: 4),
        ["lie"] = Posted(new Card("Mayor flees abroad", "Its lie"), day: 0, author: 6),
        ["hidden"] = Posted(new Card("Hidden"), day: 0, author: 7) with { Restrictions = Restrictions.Hidden },
        ["adult"] = Posted(new Card("Adult"), day: 0, author: 8) with { Restrictions = Restrictions.Adult },
    };

    [TestCase(null, "late", "Late", "Its words", 2)]
    [TestCase(null, "untitled", null, null, null)]
    [TestCase(null, "late,untitled", "Late", "Its words", 2)]
    [TestCase(null, "late,early", "Early", null, 1)]
    [TestCase(null, "late,tied", "Late", "Its words", 2)]
    [TestCase(null, "early,early again,late,late too", "Late", "Its words", 2)]
    [TestCase(null, "hidden", null, null, null)]
    [TestCase(null, "adult,late", "Late", "Its words", 2)]
    [TestCase(null, "adult", "Adult", null, 8)]
    [TestCase("Bare", "late", "Bare", "Its words", 2)]
    [TestCase("Bare", "early", "Bare", null, null)]
    [TestCase("Harbour plan wins vote", "lie", "Harbour plan wins vote", null, null)]
    public void ThePageWinsAndThenWhatMostAccountsAttached(string? page, string posted, string? title, string? description, int? author)
    {
        var claims = posted.Split(',').Select(name => Claims[name]).ToList();
        foreach (var order in new[] { claims, Enumerable.Reverse(claims) })
        {
            var chosen = CardRule.Choose(new Card(page), CardRule.Elect(order, Site), Site);

            Assert.That(
                (chosen?.Card.Title, chosen?.Card.Description, chosen?.AuthorId?.Value), Is.EqualTo((title, description, (long?)author)));
        }
    }

    [TestCase("Harbour plan wins vote | The Gazette", true)]
    [TestCase("Harbour plan wins vote - The Daily Planet", true)]
    [TestCase("“Harbour Plan Wins Vote” – paper.example", true)]
    [TestCase("Harbour plan wins vote | Politics | Gazette", true)]
    [TestCase("Harbour plan wins vote - Part 2", false)]
    [TestCase("Harbour plan wins vote - but at what cost?", false)]
    public void AHeadlineIsComparedWithoutItsSitesSuffix(string title, bool isSame) =>
        Assert.That(Title.HeadlineKeyOf(title, Site) == Title.HeadlineKeyOf("Harbour plan wins vote", "other.example"), Is.EqualTo(isSame));

    [TestCase("Home")]
    [TestCase("Live updates")]
    [TestCase("Letters to the editor")]
    [TestCase("What to watch this weekend")]
    [TestCase("Latest news | The Harbour Gazette Online")]
    public void AShortOrGeneralTitleIsNoHeadline(string title) => Assert.That(Title.HeadlineKeyOf(title, Site), Is.Null);

    private static CardClaim Posted(Card card, int day, long author) =>
        new(card, DateTimeOffset.UnixEpoch.AddDays(day), new AccountId(author));

    [TestCase("Rail strike ends | Island Times", "Island Times", ExpectedResult = "Rail strike ends")]
    [TestCase("Rail strike ends - for now", "Island Times", ExpectedResult = "Rail strike ends - for now")]
    [TestCase("Island Times", "Island Times", ExpectedResult = "Island Times")]
    public string AReaderIsNotToldASitesNameTwice(string title, string siteName) => Title.WithoutSiteName(title, siteName);
}
