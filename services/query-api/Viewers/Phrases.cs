using System.Globalization;

namespace Weir.QueryApi.Viewers;

internal static class Phrases
{
    // From here up lie Thai, Chinese and Japanese, which put no space between words.
    private const char FirstUnspacedScript = '\u0E00';

    /// <summary>Whether the text has the phrase as whole words, in any case: "art" is in "Art, again" and not in "party".</summary>
    public static bool Occurs(string phrase, string text)
    {
        for (var at = Find(0); at >= 0; at = Find(at + 1))
        {
            if (!Joins(at) && !Joins(at + phrase.Length))
            {
                return true;
            }
        }

        return false;

        int Find(int from) => text.IndexOf(phrase, from, StringComparison.OrdinalIgnoreCase);

        bool Joins(int edge) => edge > 0 && edge < text.Length && IsInWord(text[edge - 1]) && IsInWord(text[edge]);
    }

    private static bool IsInWord(char c) =>
        (char.IsLetterOrDigit(c) || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark)
        && c is < FirstUnspacedScript or (>= '\u10A0' and < '\u1780') or (>= '\u1E00' and < '\u2000');
}
