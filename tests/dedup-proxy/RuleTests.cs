using Weir.DedupProxy.Repeats;

namespace Weir.DedupProxy.Tests;

/// <summary>
/// Entries of one post, in the order that they arrive. <c>O</c> is the original and any other letter a boost. A digit is the post's
/// edit, <c>+</c> means that the reader has liked it, <c>@</c> that the entry comes in another timeline, and <c>~</c> on a stream.
/// </summary>
internal sealed class RuleTests
{
    [TestCase("show_first", "O A B", "O A")]
    [TestCase("filter_all", "O A B", "O")]
    [TestCase("show_all", "O A B", "O A B")]
    [TestCase("show_first", "A B", "A")]
    [TestCase(" Filter-All ", "A B", "A")]
    [TestCase("show_first", "A O B", "A O")]
    [TestCase("filter_all", "A O B", "A")]
    [TestCase("filter_all", "O A O A O@ A@", "O O O@")]
    [TestCase("filter_all", "O A1 B1 A1 C2 D1 E", "O A1 A1 C2")]
    [TestCase("filter_all", "O O1 A1", "O O1")]
    [TestCase("show_first", "A+", "A+")]
    [TestCase("show_first", "A~ B~ A B", "A~ A")]
    [TestCase("show_first", "A~ B~ B A", "A~ B")]
    [TestCase("show_first", "A A~ B", "A A~")]
    [TestCase("show_first", "O~ A O", "O~ A O")]
    [TestCase("filter_all", "O A1~ A1", "O A1~ A1")]
    public void AppliesThePolicy(string policy, string entries, string shown) =>
        Assert.That(Shown(new DedupOptions { Boosts = policy }, entries), Is.EqualTo(shown));

    [TestCase("O O@ O O1@ O1@", "O O O1@ O1@")]
    [TestCase("A@ A A@", "A@ A@")]
    [TestCase("A@~ A~ A", "A@~ A")]
    public void StrictHidesAnEntryInAnotherTimeline(string entries, string shown) =>
        Assert.That(Shown(new DedupOptions { Strict = true }, entries), Is.EqualTo(shown));

    [TestCase("A+ O+", "O+")]
    [TestCase("A A+ B+", "A A+")]
    public void HidesNewBoostsOfWhatTheReaderEngagedWith(string entries, string shown) =>
        Assert.That(Shown(new DedupOptions { HideEngaged = true, Boosts = "show_all" }, entries), Is.EqualTo(shown));

    private static string Shown(DedupOptions options, string entries)
    {
        var (rule, seen, shown) = (options.ToRule(), default(SeenPost), new List<string>());
        foreach (var text in entries.Split(' '))
        {
            DateTimeOffset? edited = text.Any(char.IsDigit) ? DateTimeOffset.UnixEpoch.AddDays(text[1]) : null;
            var entry = new Entry(new(text[0]), new(1), text[0] == 'O' ? EntryKind.Original : EntryKind.Boost, edited, text.Contains('+'));
            var timeline = new Timelines.TimelineId(text.Contains('@') ? 2 : 1);
            var delivery = new Delivery(new(1), timeline, DateTimeOffset.UnixEpoch, IsStream: text.Contains('~'));
            var passes = rule.Passes(entry, seen, delivery);
            seen = rule.Record(entry, seen, passes ? Verdict.Delivered : Verdict.Hidden, delivery);
            shown.AddRange(passes ? [text] : []);
        }

        return string.Join(' ', shown);
    }
}
