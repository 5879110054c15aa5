using System.Text.RegularExpressions;

namespace Weir.FirehoseIngest.Records;

/// <summary>
/// Finds URLs in plain text. Bots and bridges often post them without marking them as links.
/// </summary>
internal static partial class TextLinks
{
    private const string SentencePunctuation = ".,;:!?'*";

    public static IEnumerable<string> Find(string text) => UrlPattern().Matches(text)
        .Select(match => match.Value)
        .Where(url => !IsTruncated(url))
        .Select(TrimPunctuation)
        .Where(url => !url.EndsWith("//", StringComparison.Ordinal));

    private static bool IsTruncated(string url) =>
        url.Contains('…') || url.TrimEnd(')', ']').EndsWith("...", StringComparison.Ordinal);

    /// <summary>
    /// Removes the punctuation of the surrounding sentence from the end of a URL. A closing
    /// bracket stays if the URL itself opened it.
    /// </summary>
    private static string TrimPunctuation(string match)
    {
        var url = match.AsSpan();
        var unmatchedParentheses = url.Count(')') - url.Count('(');
        var unmatchedBrackets = url.Count(']') - url.Count('[');
        while (true)
        {
            var last = url[^1];
            if (last == ')' && unmatchedParentheses > 0)
            {
                unmatchedParentheses--;
            }
            else if (last == ']' && unmatchedBrackets > 0)
            {
                unmatchedBrackets--;
            }
            else if (!SentencePunctuation.Contains(last))
            {
                return url.ToString();
            }

            url = url[..^1];
        }
    }

    // A URL ends at a space, a quotation mark, an emoji, or the punctuation of scripts that
    // use no spaces.
    [GeneratedRegex(
        """(?<![a-z0-9])https?://[^\s<>"“”‘’«»\u3000-\u303F\uFF01-\uFF0F\uFF1A-\uFF20\p{So}\p{Cs}\p{Cc}\p{Cf}]+""",
        RegexOptions.IgnoreCase)]
    private static partial Regex UrlPattern();
}
