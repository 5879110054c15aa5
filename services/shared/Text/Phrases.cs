using System.Globalization;

namespace Weir.Shared.Text;

/// <summary>Finds a muted phrase in a text.</summary>
public static class Phrases
{
    /// <summary>
    /// Tells whether the text has the phrase as whole words, in any case. "art" is in "Art, again", and not in "party".
    /// </summary>
    public static bool OccursIn(string text, string phrase)
    {
        var start = text.IndexOf(phrase, StringComparison.OrdinalIgnoreCase);
        while (start >= 0)
        {
            if (IsWordBoundary(text, start) && IsWordBoundary(text, start + phrase.Length))
            {
                return true;
            }

            start = text.IndexOf(phrase, start + 1, StringComparison.OrdinalIgnoreCase);
        }

        return false;
    }

    private static bool IsWordBoundary(string text, int index) =>
        index == 0 || index == text.Length || !JoinsIntoWords(text[index - 1]) || !JoinsIntoWords(text[index]);

    private static bool JoinsIntoWords(char character)
    {
        var isMark = char.GetUnicodeCategory(character)
            is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;
        return (char.IsLetterOrDigit(character) || isMark) && IsInSpacedScript(character);
    }

    // Thai, Chinese, Japanese and their neighbours put no space between words, so a phrase can begin anywhere in them.
    // The ranges are everything before Thai, Georgian up to Khmer, and extended Latin and Greek.
    private static bool IsInSpacedScript(char character) =>
        character is < '\u0E00' or (>= '\u10A0' and < '\u1780') or (>= '\u1E00' and < '\u2000');
}
