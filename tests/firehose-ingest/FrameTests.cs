using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.Frames;
using Weir.FirehoseIngest.Jetstream;
using Weir.FirehoseIngest.LookUps;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Simulator;
using Weir.Simulator.Bluesky;

namespace Weir.FirehoseIngest.Tests;

internal sealed class FrameTests
{
    private static readonly string[] Splinters =
    [
        "null",
        "{}",
        "[]",
        "\"\"",
        "-1",
        "1e999",
        "99999999999999999999",
        "true",
        "\\ud800",
        "\\u0000",
        "\"",
        "\\",
        ":",
        ",",
        "{",
        "}",
        "é",
        "\"\\udc00 in a long enough name\":1,", "\"did\":\"did:plc:other\",", "0001-01-01T00:00:00+23:59", new string('[', 100),
    ];

    private List<byte[]> _frames = null!;

    [OneTimeSetUp]
    public async Task MakeFrames()
    {
        await using var simulation = await Simulation.StartAsync();
        var (author, reader) = (simulation.Bluesky.CreateAccount("author.test"), simulation.Bluesky.CreateAccount("reader.test"));
        var post = author.Post(
            new PostDraft("Hello") { Links = ["https://example.com/a"], Card = new LinkCard("https://example.com/b", "B") });
        reader.Quote(post, "See https://example.org/ (really)");
        reader.Repost(post).Delete();
        reader.AddToSembleCollection(reader.SaveToSemble("https://example.com/c", "C"), reader.CreateSembleCollection("Mine"));
        reader.Rename("renamed.test", announce: true);
        reader.Deactivate();
        _frames = [.. Enum.GetValues<Simulator.Jetstream.Wire>()
            .SelectMany(_ => simulation.Bluesky.History, (wire, change) => Simulator.Jetstream.Frames.Json(change, wire))];
    }

    [Test]
    public void NoDamageToAFrameThrowsOrMakesAnEventThatCannotBeSent()
    {
        var (reader, dice, outcomes) = (Reader(everyone: true), new Random(20261221), new HashSet<FrameOutcome>());
        for (var round = 0; round < 30_000; round++)
        {
            var frame = Damage(_frames[dice.Next(_frames.Count)], dice);
            Assert.DoesNotThrow(
                () =>
                {
                    outcomes.Add(Read(reader, frame, out var made));
                    JsonSerializer.Serialize<object?>(made, BusJson.Options);
                    _ = made is null ? [] : LookUp.NeededBy(made).Select(lookUp => lookUp.OwnerDid()).ToList();
                },
                Encoding.UTF8.GetString(frame));
        }

        Assert.That(outcomes, Is.SupersetOf([FrameOutcome.Taken, FrameOutcome.Ignored, FrameOutcome.Malformed, FrameOutcome.UnknownKind]));
    }

    [Test]
    public void AnEmptyFilterDropsEveryFrameWithoutAllocating()
    {
        var reader = Reader(everyone: false);
        Assert.That(_frames.Select(frame => Read(reader, frame, out _)), Has.All.EqualTo(FrameOutcome.Filtered));

        var before = GC.GetAllocatedBytesForCurrentThread();
        foreach (var frame in _frames)
        {
            Read(reader, frame, out _);
        }

        var allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        Assert.That(allocated, Is.Zero);
    }

    [TestCase("""{"commit":{"record":{"did":"did:plc:victim","time_us":1}},"time_us":1700000000000000,"did":"did:plc:real"}""", 0)]
    [TestCase("""{"payload":{"record":{"did":"did:plc:victim","seq":1},"time":"2023-11-14T22:13:20Z","did":"did:plc:real","seq":7}}""", 7)]
    [TestCase("""{ "did" : "did:plc:real", "identity": {"seq": 30340180350}, "time_us": 1700000000000000 }""", 0)]
    public void TheHeaderIsTheFramesOwnInAnyOrder(string frame, long seq)
    {
        Assert.That(FrameHeader.TryRead(Encoding.UTF8.GetBytes(frame), out var header), Is.True);
        Assert.That(
            (Encoding.UTF8.GetString(header.Did), header.Seq ?? 0, header.Time.ToUnixTimeSeconds()),
            Is.EqualTo(("did:plc:real", seq, 1700000000)));
    }

    [TestCase(" jetstream.example ", "wss://jetstream.example/xrpc/network.bsky.jetstream.subscribeEvents")]
    [TestCase("https://jetstream.example/subscribe/?wantedCollections=a.b.c", "wss://jetstream.example/subscribe")]
    [TestCase("ws://localhost:6008/js/xrpc/network.bsky.jetstream.subscribeEvents",
        "ws://localhost:6008/js/xrpc/network.bsky.jetstream.subscribeEvents")]
    [TestCase("ftp://jetstream.example", null)]
    public void ReadsAHostAsPeoplePasteIt(string text, string? url) => Assert.That(JetstreamHost.Parse(text)?.ToString(), Is.EqualTo(url));

    [TestCase(0, 0, 1)]
    [TestCase(3, 1, 12)]
    [TestCase(100_000, 0, 40)]
    [TestCase(100_000, 1, 60)]
    public void BacksOffFromASecondToAMinute(int failures, double jitter, double seconds) =>
        Assert.That(Backoff.After(failures, firstSeconds: 1, jitter).TotalSeconds, Is.EqualTo(seconds));

    private static FrameProcessor Reader(bool everyone) => new(
        new DidFilterCache(new CitedAuthorCache(TimeProvider.System)),
        new CitedAuthorCache(TimeProvider.System),
        new KnownRecords(TimeProvider.System),
        Options.Create(new JetstreamOptions { Everyone = everyone }),
        Options.Create(new BlueskyOptions()));

    private static FrameOutcome Read(FrameProcessor reader, byte[] frame, out BusEvent? made)
    {
        made = null;
        if (!FrameHeader.TryRead(frame, out var header))
        {
            return FrameParser.ParseNoticeName(frame) is null ? FrameOutcome.Malformed : FrameOutcome.Ignored;
        }

        var result = reader.Process(header, frame);
        made = result.Event;
        return result.Outcome;
    }

    /// <summary>Half the cuts fall on a token's edge, where the result is often still JSON.</summary>
    private static byte[] Damage(byte[] frame, Random dice)
    {
        for (var cuts = dice.Next(1, 4); cuts > 0; cuts--)
        {
            var start = dice.Next(frame.Length);
            start += dice.Next(2) * (frame.AsSpan(start).IndexOfAny(":,{"u8) + 1);
            var length = dice.Next(2) * Math.Max(0, frame.AsSpan(start).IndexOfAny(",}"u8));
            var splinter = dice.Next(8) == 0 ? [(byte)dice.Next(256)] : Encoding.UTF8.GetBytes(Splinters[dice.Next(Splinters.Length)]);
            frame = [.. frame[..start], .. splinter, .. frame[(start + length)..]];
        }

        return frame;
    }
}
