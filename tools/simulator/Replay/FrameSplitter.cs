using System.Text;
using System.Text.Json;

namespace Weir.Simulator.Replay;

/// <summary>
/// Finds the frames in a capture's lines. There may be one on each line, they may be indented
/// over several lines as <c>jq .</c> prints them, or they may be the items of a JSON array.
/// </summary>
internal static class FrameSplitter
{
    public static IEnumerable<FrameText> Split(IEnumerable<string> lines)
    {
        IndentedFrame? open = null;
        var lineNumber = 0;
        foreach (var line in lines)
        {
            lineNumber++;
            var text = Clean(line);
            var indent = line.Length - line.AsSpan().TrimStart().Length;
            if (open is not null)
            {
                if (indent > open.Indent)
                {
                    open.Append(line);
                    continue;
                }

                if (text.Length == 0)
                {
                    continue;
                }

                // Any other line ends the frame. If it is not the closing brace, the frame was cut short,
                // and this line belongs to the next one.
                var isClosingBrace = text == "}";
                if (isClosingBrace)
                {
                    open.Append(text);
                }

                yield return open.ToFrameText();
                open = null;
                if (isClosingBrace)
                {
                    continue;
                }
            }

            if (text == "{")
            {
                open = new IndentedFrame(lineNumber, indent);
            }
            else if (text is not ("" or "[" or "]"))
            {
                foreach (var frame in FramesOnLine(text))
                {
                    yield return new FrameText(lineNumber, frame);
                }
            }
        }

        if (open is not null)
        {
            yield return open.ToFrameText();
        }
    }

    // Files that were joined have a byte-order mark in the middle, DOS tools end a file with Ctrl-Z, and
    // the items of an array end with a comma.
    private static string Clean(string line) => line.Trim().Trim('\uFEFF', '\u001A', '\0', ',');

    private static IEnumerable<string> FramesOnLine(string text)
    {
        var isArray = text.StartsWith("[{", StringComparison.Ordinal);
        if (!isArray || text.Length > CaptureFile.MaxLineLength)
        {
            return [text];
        }

        try
        {
            return JsonElement.Parse(text).EnumerateArray().Select(item => item.GetRawText());
        }
        catch (JsonException)
        {
            // The caller fails to parse it too, and reports the line.
            return [text];
        }
    }

    /// <summary>Collects a frame whose opening brace stands alone on a line.</summary>
    private sealed class IndentedFrame(int firstLineNumber, int indent)
    {
        private readonly StringBuilder _text = new("{");

        public int Indent => indent;

        public void Append(string line)
        {
            // A frame that is already too long will be skipped, so there is no need to keep more of it.
            if (_text.Length <= CaptureFile.MaxLineLength)
            {
                _text.Append(line);
            }
        }

        public FrameText ToFrameText() => new(firstLineNumber, _text.ToString().TrimEnd());
    }
}
