using System.Text.RegularExpressions;

namespace Weir.Shared.Text;

/// <summary>A word that a member has muted in Bluesky, with the rules by which Bluesky's app matches it.</summary>
/// <param name="IsTagOnly">Whether it matches only a hashtag, and not the text.</param>
/// <param name="SparesFollows">Whether it leaves alone what comes from an account that the member follows.</param>
public sealed partial record MutedWord(
    string Value, bool IsTagOnly = false, bool SparesFollows = false, DateTimeOffset? ExpiresAt = null)
{
    public bool OccursIn(string text)
    {
        var muted = Value.ToLowerInvariant();
        var lower = text.ToLowerInvariant();
        if (lower.Contains('#') && Hashtag().Matches(lower).Any(tag => tag.Groups[1].Value == muted))
        {
            return true;
        }

        if (IsTagOnly)
        {
            return false;
        }

        var isSubstringEnough = muted.Length == 1 || SpaceOrPunctuation().IsMatch(muted) || Unspaced().IsMatch(lower);
        return (isSubstringEnough && lower.Contains(muted, StringComparison.Ordinal))
            || lower.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Any(word => IsWord(word, muted));
    }

    /// <summary>
    /// A word with inner punctuation also matches by its parts, unless it has a slash, as "and/or" has.
    /// </summary>
    private static bool IsWord(string word, string muted)
    {
        if (word.Length < muted.Length)
        {
            return false;
        }

        var parts = Punctuation().Split(word).Where(part => part != "").ToArray();
        if (parts.Length > 1 && InnerSlash().IsMatch(word))
        {
            return false;
        }

        return parts.Contains(muted) || string.Concat(parts) == muted || string.Join(' ', parts) == muted;
    }

    [GeneratedRegex(@"(?<!\S)#(\S*[^\s\p{P}])")]
    private static partial Regex Hashtag();

    [GeneratedRegex(@"[\s\p{P}]")]
    private static partial Regex SpaceOrPunctuation();

    [GeneratedRegex(@"\p{P}+")]
    private static partial Regex Punctuation();

    [GeneratedRegex(@"\P{P}\p{P}*/\p{P}*\P{P}", RegexOptions.NonBacktracking)]
    private static partial Regex InnerSlash();

    /// <summary>
    /// Bluesky takes any substring in Japanese, Chinese, Korean, Thai and Vietnamese. A card has no language, so those
    /// are known here by their letters.
    /// </summary>
    [GeneratedRegex(@"[\p{IsThai}\p{IsHiragana}\p{IsKatakana}\p{IsCJKUnifiedIdeographs}\p{IsHangulSyllables}ạ-ỹơư]")]
    private static partial Regex Unspaced();
}
