using System.Collections.Frozen;
using System.Text.RegularExpressions;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>A title as it is compared: its words in lower case, without punctuation or the name of its site.</summary>
internal sealed partial class Title
{
    /// <summary>Chinese, Japanese and Thai have no spaces. This many characters are taken for one word.</summary>
    private const int CharactersPerUnspacedWord = 3;

    private const int MaxSuffixWords = 5;

    /// <summary>Words that say nothing of what a page is about, in the titles of every site.</summary>
    private static readonly FrozenSet<string> CommonWords = """
        about account all and are article blog breaking briefing but can contact daily donate edition episode for
        friday from has have his her home homepage how index into its latest live monday more morning new news
        newsletter not now official online our out page pages podcast post results saturday search site some story
        subscribe sunday than that the their this thursday title today top tuesday untitled update updates video was
        watch website wednesday week weekend weekly welcome what when who why will with you your
        """.Split([' ', '\n']).ToFrozenSet();

    private readonly string[] _words;
    private readonly HashSet<string> _tellingWords;

    private Title(string text)
    {
        _words = [.. Word().Matches(text.ToLowerInvariant()).SelectMany(match => SplitUnspaced(match.Value))];
        _tellingWords = [.. _words.Where(word => word.Length > 2 && word.Any(char.IsLetter)).Except(CommonWords)];
        Key = string.Join(' ', _words);
    }

    /// <summary>The same for every spelling of the title.</summary>
    public string Key { get; }

    /// <summary>Whether it says enough to tell one page of a site from another.</summary>
    public bool IsSpecific => _tellingWords.Count >= 2;

    /// <summary>Reads a title, and drops a suffix only if it plainly names the site.</summary>
    public static Title Of(string? text, string site) => new(WithoutSuffix(text ?? "", (_, name) => Names(site, name)));

    /// <summary>Returns a title for display, without a suffix that is exactly the name of its site.</summary>
    public static string WithoutSiteName(string text, string siteName) =>
        WithoutSuffix(text, (_, name) => name.Equals(siteName, StringComparison.OrdinalIgnoreCase));

    /// <summary>Reads the words of a URL's path, which often repeat the headline.</summary>
    public static Title OfPath(string url) =>
        new(Uri.TryCreate(url, UriKind.Absolute, out var parsed) ? Uri.UnescapeDataString(parsed.AbsolutePath) : "");

    /// <summary>
    /// Returns the key under which links on different sites are one story, or null if the title is too short or too
    /// general for that. A site's name need not resemble its host, so any suffix that looks like a name is dropped.
    /// </summary>
    public static long? HeadlineKeyOf(string? text, string site)
    {
        var headline = new Title(WithoutSuffix(
            text ?? "",
            (separator, name) => Names(site, name) || separator is "|" or "·" or "•" || IsProperName(name)));
        var isStory = headline._words.Length >= 4 && headline._tellingWords.Count >= 3;
        return isStory ? NameId.Of(headline.Key) : null;
    }

    /// <summary>Counts the telling words that both have.</summary>
    public int WordsInCommon(Title other) => _tellingWords.Count(other._tellingWords.Contains);

    /// <summary>Tells whether two titles, of which this one is specific, are about different things.</summary>
    public bool IsContradictedBy(Title other) => IsSpecific && WordsInCommon(other) * 4 < _tellingWords.Count;

    private static string WithoutSuffix(string text, Func<string, string, bool> isSiteName)
    {
        // Some sites have two suffixes, as in "Headline | Section | Site".
        while (Suffix().Match(text) is { Success: true } suffix
            && Word().Count(suffix.Groups["name"].Value) <= MaxSuffixWords
            && isSiteName(suffix.Groups["separator"].Value, suffix.Groups["name"].Value))
        {
            text = text[..suffix.Index];
        }

        return text;
    }

    private static bool Names(string site, string name)
    {
        var host = site.Replace("-", "", StringComparison.Ordinal);
        return new Title(name)._tellingWords.Any(word => host.Contains(word, StringComparison.Ordinal));
    }

    private static bool IsProperName(string name) => ProperName().IsMatch(name) && !Instalment().IsMatch(name);

    private static IEnumerable<string> SplitUnspaced(string word) => Unspaced().IsMatch(word)
        ? word.Chunk(CharactersPerUnspacedWord).Select(characters => new string(characters))
        : [word];

    [GeneratedRegex(@"[\p{L}\p{M}\p{N}]+")]
    private static partial Regex Word();

    [GeneratedRegex(@"[\p{IsThai}\p{IsHiragana}\p{IsKatakana}\p{IsCJKUnifiedIdeographs}]")]
    private static partial Regex Unspaced();

    [GeneratedRegex(@"(?<=\S) (?<separator>[-|·•–—]|::) (?<name>((?! [-|·•–—] | :: ).){1,60})\z")]
    private static partial Regex Suffix();

    [GeneratedRegex(@"^(([\p{Lu}\p{N}]\S*|of|the|and|de|la|&|\S+\.\p{L}+)( |\z))+\z")]
    private static partial Regex ProperName();

    [GeneratedRegex(@"^(part|episode|chapter|day|week|vol|no)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Instalment();
}
