using System.Text.RegularExpressions;
using Weir.QueryApi.Indexing.Links;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Decides whether a post says something of its own about a link.</summary>
internal static partial class CommentRule
{
    private const int MinLetters = 8;

    /// <summary>Returns the post's words without its links, or null if they add nothing to the link's title.</summary>
    public static string? WordsOf(string text, string? title, string site)
    {
        var words = Spaces().Replace(Address().Replace(text, " "), " ").Trim();
        var own = Title.Of(words, site).Key;
        var headline = Title.Of(title, site).Key;
        var added = headline == "" ? own : own.Replace(headline, "", StringComparison.Ordinal);
        return added.Count(char.IsLetter) >= MinLetters && !headline.Contains(own, StringComparison.Ordinal)
            ? words
            : null;
    }

    /// <summary>A URL, whole or as apps shorten it.</summary>
    [GeneratedRegex(@"https?://\S+|[\w-]+(\.[\w-]+)+(:[0-9]+)?/\S*", RegexOptions.NonBacktracking)]
    private static partial Regex Address();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
