using System.Text;
using System.Text.RegularExpressions;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Streaming;

namespace Weir.DedupProxy.Tests;

internal sealed class EventSplitterTests
{
    private static readonly string[] Lines =
    [
        "event: update", "event:update", "event:delete", "event:  update", "event: update ", "event", "event:", "Event: update",
        "data: {\"é\":1}", "data:1", "data:  2", "data: a:b", "data:", "data", " data: 3", ":thump", ":", "id: 7", "\0", "", "", "",
    ];

    private static readonly string[] LineEnds = ["\n", "\n", "\n", "\r\n", "\r\n", "\r", ""];

    [Test]
    public void ItFindsTheEventsThatAnAppWouldWhereverReadsEndAndLosesNoByte()
    {
        var dice = new Random(6);
        for (var round = 0; round < 10_000; round++)
        {
            var (stream, splitter) = (AnyStream(dice), new EventSplitter());
            var pieces = stream.Chunk(dice.Next(1, 40)).SelectMany(read => splitter.Add(read)).ToList();

            Assert.That(Events(pieces), Is.EqualTo(AsAnAppReads(stream)), Show(stream));
            Assert.That(pieces.SelectMany(piece => piece.Bytes).Concat(splitter.Rest.ToArray()).SequenceEqual(stream), Show(stream));
        }
    }

    [Test]
    public void DroppingUpdatesLeavesEveryOtherEventAsItWas()
    {
        var dice = new Random(7);
        for (var round = 0; round < 10_000; round++)
        {
            var (stream, splitter) = (AnyStream(dice), new EventSplitter());
            var kept = stream.Chunk(dice.Next(1, 40)).SelectMany(read => splitter.Add(read)).Where(piece => piece.Name != "update");

            Assert.That(
                AsAnAppReads([.. kept.SelectMany(piece => piece.Bytes)]),
                Is.EqualTo(AsAnAppReads(stream).Where(text => !text.StartsWith("update|", StringComparison.Ordinal))),
                Show(stream));
        }
    }

    [TestCase(":)\nevent: update\ndata: 1\n\n:thump\n", "update|1")]
    [TestCase("data:1\r\n:thump\r\ndata: 2\r\nevent:delete\r\n\r\nevent: cut", "delete|1\n2")]
    public void ReadsEvents(string stream, string expected) => Assert.That(Events(stream), Is.EqualTo([expected]));

    [Test]
    public void AByteOrderMarkDoesNotHideTheFirstEvent() =>
        Assert.That(Events("\uFEFFevent: update\ndata: 1\n\n"), Is.EqualTo(["update|1"]));

    [Test]
    public void AFieldWithoutAColonIsEmpty() =>
        Assert.That(Events("event: update\nevent\ndata: 1\n\nevent: delete\ndata\ndata: 2\n\n"), Is.EqualTo(["delete|\n2"]));

    [Test]
    public void OnlyOneSpaceIsTakenFromAName() => Assert.That(Events("event:  update\ndata: 1\n\n"), Is.EqualTo([" update|1"]));

    [Test]
    public void AnEndlessEventIsRefused() =>
        Assert.That(() => new EventSplitter().Add(new byte[StreamFilter.MaxEventBytes + 1]), Throws.TypeOf<UpstreamException>());

    private static byte[] AnyStream(Random dice) => Encoding.UTF8.GetBytes(
        (dice.Next(10) == 0 ? "\uFEFF" : "")
        + string.Concat(dice.GetItems(Lines, dice.Next(20)).Select(line => line + LineEnds[dice.Next(LineEnds.Length)]))
        + "\n");

    private static string Show(byte[] stream) => Encoding.UTF8.GetString(stream).Replace("\r", "\\r").Replace("\n", "\\n");

    /// <summary>
    /// The HTML standard's algorithm on the whole text. The framework's parser departs from it, by keeping a name past a blank line.
    /// Only events with a name and data are listed, since the proxy passes all others whatever they hold.
    /// </summary>
    private static List<string> AsAnAppReads(byte[] stream)
    {
        var (events, name, data) = (new List<string>(), "", new List<string>());
        foreach (var line in Regex.Split(Regex.Replace(Encoding.UTF8.GetString(stream), "^\uFEFF", ""), "\r\n|\r|\n").SkipLast(1))
        {
            var field = Regex.Match(line, "^([^:]*)(?:: ?(.*))?$").Groups;
            name = field[1].Value == "event" ? field[2].Value : name;
            data.AddRange(field[1].Value == "data" ? [field[2].Value] : []);
            if (line == "")
            {
                events.AddRange(name != "" && string.Join('\n', data) is not "" and var text ? [$"{name}|{text}"] : []);
                (name, data) = ("", []);
            }
        }

        return events;
    }

    private static List<string> Events(string stream) => Events(new EventSplitter().Add(Encoding.UTF8.GetBytes(stream)));

    private static List<string> Events(IEnumerable<ServerSentEvent> pieces) =>
        [.. pieces.Where(piece => !string.IsNullOrEmpty(piece.Name) && piece.Data != "").Select(piece => $"{piece.Name}|{piece.Data}")];
}
