using Weir.NetworkCrawler.Graph.Items;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Tests;

internal sealed class AttributionRuleTests
{
    private const string Dana = "did:example:dana";
    private const string Ben = "did:example:ben";
    private const string Followed = "did:example:followed";

    private static readonly ItemFacts New = new("recipe-1", IsProvisional: true);
    private static readonly ItemFacts Known = new("recipe-1", IntroducedAt: Minute(5));
    private static readonly ItemFacts Link = new("https://example.com/a", IntroducedAt: Minute(5));
    private static readonly ItemFacts Post = new($"at://{Dana}/app.bsky.feed.post/3k", IsProvisional: true);

    private static IEnumerable<TestCaseData> Cases()
    {
        yield return Case("No activity", New, [], null);
        yield return Case("A member's activity", New, [ByMember(Dana, 1)], Dana, Dana);
        yield return Case("A removed activity", New, [Removed(Dana, 1)], Dana, isRemoved: true);
        yield return Case("Written before a like that was handled first", Known, [ByMember(Dana, 1)], Dana, Dana);
        yield return Case("The admin's activity on a known item", Known, [ByAdmin(Dana, 9)], Dana, Dana);
        yield return Case("A row from 1.0", Known, [ByAdmin(Dana, 9) with { WrittenAt = null }, ByMember(Ben, 1)], Dana, Dana);
        yield return Case("A member on the admin's item", Known, [Removed(Ben, 9)], null);
        yield return Case("A member on an item from 1.0", Known with { IntroducedAt = null }, [Removed(Ben, 1)], null);
        yield return Case("A member after an earlier activity", New, [ByMember(Dana, 1), Removed(Ben, 2)], Dana, Dana);
        yield return Case("A stranger adds a removed item", New, [Removed(Dana, 1), ByMember(Ben, 2)], Dana, isRemoved: true);
        yield return Case("A follow adds a removed item", New, [Removed(Ben, 1), ByMember(Followed, 2)], Followed, Followed);
        yield return Case("The admin adds a removed item", Known, [Removed(Ben, 1), ByAdmin(Dana, 5)], Dana, Dana);
        yield return Case("A Bluesky post", Post, [Removed(Ben, 1)], Dana);
        yield return Case("A named creator", Known with { Creator = Dana, ClaimedCreator = Ben }, [Removed(Ben, 1)], Dana);
        yield return Case("A named creator's own activity", Known with { Creator = Dana }, [Removed(Dana, 1)], Dana, isRemoved: true);
        yield return Case("The viewer's own claim", New with { ClaimedCreator = Ben }, [], Ben);
        yield return Case("A link that only its actor shared",
            Link with { SharerId = AccountId.Of(Dana) }, [ByMember(Dana, 1)], Dana, Dana);
        yield return Case("A link that another shared", Link with { SharerId = AccountId.Of(Dana) }, [Removed(Ben, 1)], null);
        yield return Case("A link that several shared", Link with { HasSeveralSharers = true }, [Removed(Ben, 1)], null);
        yield return Case("A link that another added", Link, [Removed(Ben, 1), ByMember(Dana, 2)], null);
    }

    [TestCaseSource(nameof(Cases))]
    public void AnItemBelongsToItsFirstActorUnlessItHasALifeOfItsOwn(ItemFacts item, ItemAdd[] activities, Attribution expected)
    {
        Assert.That(AttributionRule.Decide(item, activities, IsFollowed), Is.EqualTo(expected));
        Assert.That(AttributionRule.Decide(item, Enumerable.Reverse(activities), IsFollowed), Is.EqualTo(expected));
    }

    private static bool IsFollowed(AccountId actor) => actor == AccountId.Of(Followed);

    private static TestCaseData Case(
        string name, ItemFacts item, ItemAdd[] activities, string? creator, string? text = null, bool isRemoved = false) =>
        new TestCaseData(item, activities, Attribution.To(creator) with { Text = text, IsRemoved = isRemoved }).SetArgDisplayNames(name);

    private static DateTimeOffset Minute(int minute) => DateTimeOffset.UnixEpoch.AddMinutes(minute);

    /// <summary>The text is the actor's DID. The later it is written, the further it is backdated.</summary>
    private static ItemAdd ByAdmin(string actor, int minute) =>
        new(minute, 1, AccountId.Of(actor), default, Minute(-minute), IsRemoved: false)
        {
            Actor = actor,
            Text = actor,
            WrittenAt = Minute(minute),
        };

    private static ItemAdd ByMember(string actor, int minute) => ByAdmin(actor, minute) with { IsFromMember = true };

    private static ItemAdd Removed(string actor, int minute) => ByMember(actor, minute) with { IsRemoved = true, Text = null };
}
