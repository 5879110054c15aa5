using Weir.Simulator.Bluesky;
using ZstdSharp;

namespace Weir.Simulator.Replay;

public sealed record SkippedLine(int Number, string Reason);

/// <summary>A saved Jetstream session: JSON lines of either wire.</summary>
public sealed record Capture(IReadOnlyList<StreamEvent> Events, IReadOnlyList<SkippedLine> Skipped)
{
    private const int MaxReportedLines = 20;

    /// <summary>So many skipped lines are borne with in any file, and beyond that as many as it has events.</summary>
    private const int ToleratedLines = 1000;

    /// <summary>Beside its body and its names.</summary>
    private const int BytesPerEvent = 250;

    /// <summary>A run's seqs start at the clock times this, which keeps them above any earlier run's and below a time cursor.</summary>
    private const int SeqsPerMillisecond = 100;

    /// <exception cref="CaptureException">The file cannot be read, or has no event.</exception>
    public static Capture Read(string path)
    {
        var (events, skipped, number) = (new List<StreamEvent>(), new List<SkippedLine>(), 0);
        var (held, memory) = (0L, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        try
        {
            foreach (var (line, text) in FrameTexts.In(CaptureFile.ReadLines(path)))
            {
                number = line;
                Add(text);

                // A replay holds each event twice, and needs room to work in.
                if (held > memory / 3)
                {
                    throw new CaptureException($"{path} is too large for {memory >> 20} MiB of memory. Split it, and replay a part.");
                }

                if (skipped.Count > ToleratedLines + events.Count)
                {
                    throw new CaptureException($"Gave up on {path}: most of its lines are no Jetstream event ({FirstFault()}).");
                }
            }
        }
        catch (Exception exception) when (exception is InvalidDataException or ZstdException)
        {
            skipped.Add(new SkippedLine(number + 1, "the archive is damaged from here on"));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            var cause = Directory.Exists(path) ? "it is a folder" : File.Exists(path) ? exception.Message : "there is no such file";
            throw new CaptureException($"Cannot read {path}: {cause}.", exception);
        }

        return events.Count > 0 ? new Capture(events, skipped) : throw new CaptureException(skipped.Count > 0
            ? $"{path} has no Jetstream event ({FirstFault()}). A capture has one frame a line, as jq -c writes."
            : $"{path} is empty.");

        string FirstFault() => $"line {skipped[0].Number}: {skipped[0].Reason}";

        void Add(string text)
        {
            try
            {
                var change = CapturedFrame.Parse(text);
                events.Add(change);
                held += BytesPerEvent + change.Body.Length + (2L * $"{change.Uri}{change.Rev}{change.Operation}".Length);
            }
            catch (FormatException problem)
            {
                skipped.Add(new SkippedLine(number, problem.Message));
            }
        }
    }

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

    /// <summary>Serves the events, shifted to end now, to every subscriber that does not hold a seq from this very replay.</summary>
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
