using System.Text;
using Weir.Simulator.Replay;
using static Weir.Simulator.Tests.Captures;

namespace Weir.Simulator.Tests;

internal sealed class ReplayLimitTests
{
    private const string Event =
        """{"did":"did:plc:b","time_us":1700000060000000,"kind":"identity","identity":{"did":"did:plc:b"}}""" + "\n";

    [TestCase("gzip", Event)]
    [TestCase("zstd", Event)]
    [TestCase("zstd", "\n")]
    [TestCase("zstd", "x")]
    public void ACompressedBombIsRefused(string format, string repeated) => Assert.That(
        () => Read(format == "gzip" ? Bomb.Gzip(Event, repeated) : Bomb.Zstd(Event, repeated)),
        Throws.TypeOf<CaptureException>().With.Message.Contains("more than 1 GiB"));

    [Test]
    public void ACaptureWithinTheLimitThatTheHeapCannotHoldIsRefused()
    {
        var megabyte = Bomb.Zstd(Encoding.UTF8.GetBytes(Event.Replace("}}", $",\"handle\":\"{new string('x', 1 << 20)}\"}}}}")));

        Assert.That(
            () => Read([.. Enumerable.Repeat(megabyte, 900).SelectMany(part => part)]),
            Throws.TypeOf<CaptureException>().With.Message.Contains("512 MiB of memory"));
    }

    [Test]
    public void AFileThatIsMostlySomethingElseIsGivenUpOn() => Assert.That(
        () => Read([.. Encoding.UTF8.GetBytes(Event), .. Bomb.Repeat("x\n", 50_000)]),
        Throws.TypeOf<CaptureException>().With.Message.Contains("most of its lines are no Jetstream event (line 2: not JSON)"));

    [Test]
    public void ALineThatIsTooLongOrTooDeepIsSkipped() => Assert.That(
        Read([.. Bomb.Repeat("x", (8 << 20) + 1), .. "\n"u8, .. Bomb.Repeat("[", 100_000), .. Encoding.UTF8.GetBytes($"\n{Event}")])
            .Report(),
        Is.EqualTo(["Skipped line 1: longer than 8 MiB.", "Skipped line 2: not JSON.", "Replaying 1 event."]));
}
