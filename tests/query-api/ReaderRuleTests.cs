using Weir.QueryApi.Imports.Sources;
using Weir.QueryApi.Ranking.Links;

namespace Weir.QueryApi.Tests;

internal sealed class ReaderRuleTests
{
    [TestCase("https://bsky.app/profile/Ann.test/lists/3abc", ExpectedResult = "List ann.test 3abc")]
    [TestCase(" <https://bsky.app/profile/ann.test/feed/what-s-hot/>\r\n", ExpectedResult = "Feed ann.test what-s-hot")]
    [TestCase("See bsky.app/start/did%3Aweb%3Aann.test/3abc.", ExpectedResult = "StarterPack did:web:ann.test 3abc")]
    [TestCase("at://did:web:ann.test/app.bsky.feed.generator/hot", ExpectedResult = "Feed did:web:ann.test hot")]
    [TestCase("https://bsky.app/profile/ann.test/post/3abc", ExpectedResult = null)]
    [TestCase("https://bsky.app/profile/ann.test", ExpectedResult = null)]
    public string? ASourceIsTakenAsPeoplePasteIt(string pasted) =>
        SourceAddress.Parse(pasted) is var (kind, owner, key) ? $"{kind} {owner} {key}" : null;

    [TestCase("They were gone for years.\nexample.com/2026/ott...", ExpectedResult = "They were gone for years.")]
    [TestCase("Otters return to the harbour https://example.com/a", ExpectedResult = null)]
    [TestCase("Wow: OTTERS return to the harbour!", ExpectedResult = null)]
    [TestCase("https://example.com/a", ExpectedResult = null)]
    public string? ACommentSaysMoreThanTheHeadline(string text) =>
        CommentRule.WordsOf(text, "Otters return to the harbour", "example.com");
}
