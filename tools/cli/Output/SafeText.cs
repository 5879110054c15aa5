using System.Globalization;
using System.Text;

namespace Weir.Cli.Output;

/// <summary>Makes text from strangers harmless to a terminal.</summary>
internal static class SafeText
{
    /// <summary>
    /// Returns the text as one line. It drops control characters, which start escape codes, and
    /// the marks that reverse the direction of what follows.
    /// </summary>
    public static string Sanitize(string text)
    {
        var safe = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            if (Rune.IsWhiteSpace(rune))
            {
                safe.Append(' ');
            }
            else if (!Rune.IsControl(rune) && !IsBidirectionalControl(rune))
            {
                safe.Append(rune.ToString());
            }
        }

        return safe.ToString();
    }

    /// <summary>
    /// Sanitizes the text, closes up runs of spaces, and cuts it to at most
    /// <paramref name="length"/> whole characters.
    /// </summary>
    public static string Excerpt(string text, int length)
    {
        var words = Sanitize(text).Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var line = new StringInfo(string.Join(' ', words));
        if (line.LengthInTextElements <= length)
        {
            return line.String;
        }

        return line.SubstringByTextElements(0, length - 1).TrimEnd() + "…";
    }

    private static bool IsBidirectionalControl(Rune rune) =>
        rune.Value is (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069);
}
