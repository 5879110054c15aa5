using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Replay;

/// <summary>
/// A saved Jetstream session that can be replayed, with the lines of its file that had to be
/// skipped.
/// </summary>
public sealed record Capture(IReadOnlyList<StreamEvent> Events, IReadOnlyList<SkippedLine> Skipped)
{
    private const int MaxReportedLines = 20;

    /// <summary>
    /// A replay's first seq is the time in milliseconds multiplied by this. That keeps its seqs
    /// above those of any earlier replay, and below the values that mean a time.
    /// </summary>
    private const int SeqsPerMillisecond = 100;

    /// <exception cref="CaptureException">The file cannot be read, or has no event.</exception>
    public static Capture Read(string path) => new CaptureReader(path).Read();

    /// <summary>
    /// Returns the lines that tell the user what was skipped and what is replayed.
    /// </summary>
    public IEnumerable<string> Report()
    {
        foreach (var line in Skipped.Take(MaxReportedLines))
        {
            yield return $"Skipped line {line.Number}: {line.Reason}.";
        }

        if (Skipped.Count > MaxReportedLines)
        {
            yield return $"Skipped {Skipped.Count - MaxReportedLines} more.";
        }

        yield return $"Replaying {Events.Count} {(Events.Count == 1 ? "event" : "events")}.";
    }

    /// <summary>
    /// Serves the events, shifted so that the last one happens now. Every subscriber gets all
    /// of them, unless its cursor is from this same replay.
    /// </summary>
    public void ReplayOn(Simulation simulation)
    {
        var now = simulation.Bluesky.Now;
        var shift = Atproto.ToMicroseconds(now) - Events.Max(change => change.TimeUs);
        var start = now.ToUnixTimeMilliseconds() * SeqsPerMillisecond;
        simulation.Jetstream.CaptureStart = start;
        foreach (var change in Events)
        {
            simulation.Bluesky.Log.Append(TimeShift.Apply(change, shift) with { Seq = start });
        }
    }
}
