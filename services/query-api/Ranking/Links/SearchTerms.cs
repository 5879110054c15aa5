using System.Text.RegularExpressions;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Splits a search into the terms that must all be found.</summary>
internal static partial class SearchTerms
{
    /// <summary>A term is a word, or the words between double quotes, which phones type curly.</summary>
    public static string[] In(string search) =>
    [
        .. Term().Matches(search.ToLowerInvariant())
            .Select(match => match.Groups["term"].Value.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries))
            .Where(words => words.Length > 0)
            .Select(words => string.Join(' ', words))
            .Distinct(),
    ];

    [GeneratedRegex("""["“”„«](?<term>[^"“”„«»]*)(["“”»]|\z)|(?<term>[^\s"“”„«»]+)""")]
    private static partial Regex Term();
}
