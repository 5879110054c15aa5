using Weir.Shared.Text;

namespace Weir.Shared.Tests;

internal sealed class MutedWordTests
{
    [TestCase("cat", "My CAT, again!", true)]
    [TestCase("cat", "A catalogue", false)]
    [TestCase("cat", "The cat's whiskers", true)]
    [TestCase("cat", "cat/dog", false)]
    [TestCase("email", "An e-mail", true)]
    [TestCase("new york", "Renew Yorkshire", true)]
    [TestCase("new york", "new-york", true)]
    [TestCase("x", "Sixty", true)]
    [TestCase("東京", "明日は東京へ行く", true)]
    [TestCase("🐈", "Look 🐈", true)]
    public void AWordMatchesAsInBlueskysApp(string word, string text, bool matches) =>
        Assert.That(new MutedWord(word).OccursIn(text), Is.EqualTo(matches));

    [TestCase("Love #Cats!", true)]
    [TestCase("Love cats", false)]
    [TestCase("#catsofbluesky", false)]
    public void ATagMatchesOnlyAWholeHashtag(string text, bool matches) =>
        Assert.That(new MutedWord("cats", IsTagOnly: true).OccursIn(text), Is.EqualTo(matches));
}
