using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microsoft.Extensions.Time.Testing;
using Weir.Simulator.Bluesky;
using Weir.Simulator.Jetstream;
using Weir.Simulator.Replay;
using static Weir.Simulator.Tests.Captures;

namespace Weir.Simulator.Tests;

internal sealed class ReplayTests
{
    private const string First = """
        {"did":"did:plc:a","time_us":1700000000000000,"kind":"commit","commit":{"rev":"3ke6kg3wk2222","operation":"create",
        "collection":"app.bsky.feed.post","rkey":"one","record":{"createdAt":"2023-11-14T22:13:19Z","text":"Zoë 🐋"}}}
        """;

    private const string Second = """{"did":"did:plc:b","time_us":1700000060000000,"kind":"identity","identity":{"did":"did:plc:b"}}""";

    private static readonly string Clean = $"{First.ReplaceLineEndings("")}\n{Second}\n";

    private static IEnumerable<TestCaseData> SavedForms()
    {
        var utf8 = Encoding.UTF8.GetBytes(Clean);
        byte[] utf16 = [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(Clean)];
        var (frames, indented) = (JsonNode.Parse($"[{First},{Second}]")!.AsArray(), new JsonSerializerOptions { WriteIndented = true });
        yield return Form("byte-order mark", [0xEF, 0xBB, 0xBF, .. utf8]);
        yield return Form("UTF-16", utf16);
        yield return Form("UTF-16 without a mark", Encoding.BigEndianUnicode.GetBytes(Clean));
        yield return Form("CRLF and blank lines", Encoding.UTF8.GetBytes(Clean.Replace("\n", " \r\n\r\n")));
        yield return Form("commas", Encoding.UTF8.GetBytes(Clean.Replace("\n", ",\n")));
        yield return Form("indented", Encoding.UTF8.GetBytes(string.Join('\n', frames.Select(frame => frame!.ToJsonString(indented)))));
        yield return Form("an array", Encoding.UTF8.GetBytes(frames.ToJsonString()));
        yield return Form("an indented array", Encoding.UTF8.GetBytes(frames.ToJsonString(indented)));
        yield return Form("a float for a time", Encoding.UTF8.GetBytes(Clean.Replace("1700000000000000", "1.7e+15")));
        yield return Form("gzip", Bomb.Gzip(utf8));
        yield return Form("gzip without its end", Bomb.Gzip(utf8)[..^8]);
        yield return Form("gzipped UTF-16", Bomb.Gzip(utf16));
        yield return Form("zstd", Bomb.Zstd(utf8));
        yield return Form("v2", [.. Read(utf8).Events.SelectMany(change => Frames.Json(change, Wire.V2).Append((byte)'\n'))]);

        static TestCaseData Form(string name, byte[] file) => new TestCaseData(file).SetArgDisplayNames(name);
    }

    [TestCaseSource(nameof(SavedForms))]
    public void ReadsACaptureAsPeopleSaveIt(byte[] file)
    {
        var capture = Read(file);

        Assert.That(capture.Report(), Is.EqualTo(["Replaying 2 events."]));
        Assert.That(capture.Events.Select(change => change.TimeUs), Is.EqualTo([1700000000000000, 1700000060000000]));
        Assert.That(capture.Events[0].Value()!["text"]!.ToString(), Is.EqualTo("Zoë 🐋"));
    }

    [Test]
    public void ReportsEachSkippedLine() => Assert.That(
        Read(Encoding.UTF8.GetBytes($"Connected\r\n{Clean}[1]\n{Second[..30]}")).Report(),
        Is.EqualTo([
            "Skipped line 1: not JSON.", "Skipped line 4: not a Jetstream event.", "Skipped line 5: cut short.", "Replaying 2 events."]));

    [Test]
    public void AnIndentedFrameThatIsCutShortTakesNoOtherWithIt() => Assert.That(
        Read(Encoding.UTF8.GetBytes($"{{\n  \"did\": \"a\",\n{Clean}{{\n  \"did\"")).Report(),
        Is.EqualTo(["Skipped line 1: cut short.", "Skipped line 5: cut short.", "Replaying 2 events."]));

    [TestCase("", "is empty")]
    [TestCase("did,time\n", "has no Jetstream event (line 1: not JSON)")]
    public void RefusesAFileWithoutAnEvent(string text, string cause) =>
        Assert.That(() => Read(Encoding.UTF8.GetBytes(text)), Throws.TypeOf<CaptureException>().With.Message.Contains(cause));

    [TestCase("")]
    [TestCase("cursor=7")]
    [TestCase("cursor=1798761590000000")]
    [TestCase("cursor=999999999999999")]
    public async Task ArrivesWholeAndEndsNowWhateverTheCursor(string query)
    {
        var clock = new FakeTimeProvider(new DateTimeOffset(2027, 1, 1, 0, 0, 0, TimeSpan.Zero));
        await using var simulation = await Simulation.StartAsync(new() { Clock = clock }, Read(Encoding.UTF8.GetBytes(Clean)).ReplayOn);

        var frames = await FrameReader.ReadAsync(simulation.Jetstream.V1, query, 2);

        Assert.That(frames[0]["commit"]!["record"]!["createdAt"]!.ToString(), Is.EqualTo("2026-12-31T23:58:59.000Z"));
        Assert.That(frames[0]["commit"]!["rev"]!.ToString(), Is.EqualTo(Atproto.Tid(1798761540000000)));
        Assert.That((long)frames[1]["time_us"]!, Is.EqualTo(1798761600000000));
    }
}
