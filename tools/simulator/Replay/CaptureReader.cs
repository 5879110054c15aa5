using Weir.Simulator.Bluesky;
using ZstdSharp;

namespace Weir.Simulator.Replay;

/// <summary>
/// Reads a capture's file into memory. It skips a line that is not an event, and gives up on a
/// file that is too large or that mostly holds something else.
/// </summary>
internal sealed class CaptureReader(string path)
{
    /// <summary>The skipped lines may outnumber the events by this many.</summary>
    private const int MaxExcessSkippedLines = 1000;

    /// <summary>The memory that an event takes apart from its body and its strings.</summary>
    private const int OverheadBytesPerEvent = 250;

    private readonly long _availableBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
    private readonly List<StreamEvent> _events = [];
    private readonly List<SkippedLine> _skipped = [];
    private long _usedBytes;

    public Capture Read()
    {
        ReadFrames();
        if (_events.Count > 0)
        {
            return new Capture(_events, _skipped);
        }

        if (_skipped.Count == 0)
        {
            throw new CaptureException($"{path} is empty.");
        }

        throw new CaptureException(
            $"{path} has no Jetstream event ({FirstSkippedLine()}). A capture has one frame a line, as jq -c writes.");
    }

    private void ReadFrames()
    {
        var lastLineNumber = 0;
        try
        {
            foreach (var frame in FrameSplitter.Split(CaptureFile.ReadLines(path)))
            {
                lastLineNumber = frame.LineNumber;
                Add(frame);
                CheckLimits();
            }
        }
        catch (Exception exception) when (exception is InvalidDataException or ZstdException)
        {
            _skipped.Add(new SkippedLine(lastLineNumber + 1, "the archive is damaged from here on"));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new CaptureException($"Cannot read {path}: {WhyUnreadable(exception)}.", exception);
        }
    }

    private void Add(FrameText frame)
    {
        try
        {
            var change = CapturedFrame.Parse(frame.Text);
            _events.Add(change);

            long stringLength = $"{change.Uri}{change.Rev}{change.Operation}".Length;
            _usedBytes += OverheadBytesPerEvent + change.Body.Length + (stringLength * sizeof(char));
        }
        catch (FormatException problem)
        {
            _skipped.Add(new SkippedLine(frame.LineNumber, problem.Message));
        }
    }

    private void CheckLimits()
    {
        // A replay holds each event twice, and needs room to work in.
        if (_usedBytes > _availableBytes / 3)
        {
            throw new CaptureException(
                $"{path} is too large for {_availableBytes >> 20} MiB of memory. Split it, and replay a part.");
        }

        if (_skipped.Count > _events.Count + MaxExcessSkippedLines)
        {
            throw new CaptureException(
                $"Gave up on {path}: most of its lines are no Jetstream event ({FirstSkippedLine()}).");
        }
    }

    private string FirstSkippedLine() => $"line {_skipped[0].Number}: {_skipped[0].Reason}";

    private string WhyUnreadable(Exception exception)
    {
        if (Directory.Exists(path))
        {
            return "it is a folder";
        }

        return File.Exists(path) ? exception.Message : "there is no such file";
    }
}
