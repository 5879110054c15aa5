using System.Text.RegularExpressions;

namespace Weir.FirehoseIngest.Records;

/// <summary>Whole URLs in plain text, as bots and bridges post them.</summary>
internal static partial class TextLinks
{
    public static IEnumerable<string> In(string text) => Url().Matches(text)
        .Select(match => match.Value)
        .Where(url => !url.Contains('…') && !url.TrimEnd(')', ']').EndsWith("...", StringComparison.Ordinal))
        .Select(WithoutSentence)
        .Where(url => !url.EndsWith("//", StringComparison.Ordinal));

    /// <summary>Drops the punctuation of the sentence around a URL. A bracket that the URL opened is its own.</summary>
    private static string WithoutSentence(string match)
    {
        var url = match.AsSpan();
        var (round, square) = (url.Count(')') - url.Count('('), url.Count(']') - url.Count('['));
        while (url[^1] switch { ')' => round-- > 0, ']' => square-- > 0, var last => ".,;:!?'*".Contains(last) })
        {
            url = url[..^1];
        }

        return url.ToString();
    }

    // It ends at a space, a quote, an emoji, or the punctuation of scripts that use no spaces.
    [GeneratedRegex(
        """(?<![a-z0-9])https?://[^\s<>"“”‘’«»\u3000-\u303F\uFF01-\uFF0F\uFF1A-\uFF20\p{So}\p{Cs}\p{Cc}\p{Cf}]+""",
        RegexOptions.IgnoreCase)]
    private static partial Regex Url();
}
