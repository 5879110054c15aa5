using System.Globalization;
using System.Text;

namespace Weir.Cli.Output;

/// <summary>Makes a stranger's text harmless to a terminal.</summary>
internal static class SafeText
{
    /// <summary>One line, without the control characters that start escape codes or the marks that reverse the text after them.</summary>
    public static string Of(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            if (Rune.IsWhiteSpace(rune))
            {
                safe.Append(' ');
            }
            else if (!Rune.IsControl(rune) && rune.Value is not ((>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069)))
            {
                safe.Append(rune.ToString());
            }
        }

        return safe.ToString();
    }

    /// <summary>With runs of spaces closed up, and cut to at most <paramref name="length"/> whole characters.</summary>
    public static string Excerpt(string text, int length)
    {
        var line = new StringInfo(string.Join(' ', Of(text).Split(' ', StringSplitOptions.RemoveEmptyEntries)));
        return line.LengthInTextElements <= length ? line.String : line.SubstringByTextElements(0, length - 1).TrimEnd() + "…";
    }
}
