using System.Text;
using System.Text.Json;

namespace Weir.Simulator.Replay;

/// <summary>Finds the frames in a file's lines: one a line, indented over several as <c>jq .</c> prints them, or in a JSON array.</summary>
internal static class FrameTexts
{
    /// <returns>Each frame's text, with the number of its first line.</returns>
    public static IEnumerable<(int Line, string Text)> In(IEnumerable<string> lines)
    {
        var (number, start, indent, spread) = (0, 0, 0, new StringBuilder());
        foreach (var line in lines)
        {
            number++;

            // Joined files have a byte-order mark in the middle, DOS tools end with Ctrl-Z, and an array's items with a comma.
            var text = line.Trim().Trim('\uFEFF', '\u001A', '\0', ',');
            var depth = line.Length - line.AsSpan().TrimStart().Length;
            if (spread.Length > 0 && (text == "" || depth > indent || text == "}"))
            {
                spread.Append(spread.Length > CaptureFile.MaxLineLength ? "" : depth > indent ? line : text);
                if (depth > indent || text == "")
                {
                    continue;
                }

                text = "";
            }

            if (spread.Length > 0)
            {
                yield return (start, spread.ToString().TrimEnd());
                spread.Clear();
            }

            if (text == "{")
            {
                (start, indent) = (number, depth);
                spread.Append(text);
            }
            else if (text is not ("" or "[" or "]"))
            {
                foreach (var item in ItemsOf(text))
                {
                    yield return (number, item);
                }
            }
        }

        if (spread.Length > 0)
        {
            yield return (start, spread.ToString().TrimEnd());
        }
    }

    private static IEnumerable<string> ItemsOf(string text)
    {
        try
        {
            return text is ['[', '{', ..] && text.Length <= CaptureFile.MaxLineLength
                ? JsonElement.Parse(text).EnumerateArray().Select(item => item.GetRawText())
                : [text];
        }
        catch (JsonException)
        {
            return [text];
        }
    }
}
