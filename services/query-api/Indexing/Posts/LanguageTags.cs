using Weir.Shared.Text;

namespace Weir.QueryApi.Indexing.Posts;

/// <summary>Reduces language tags to the form in which they are stored and compared.</summary>
internal static class LanguageTags
{
    private const int MaxPerPost = 3;

    /// <summary>Returns <c>pt</c> for <c>pt-BR</c>, and null for a text that is not a language tag.</summary>
    public static string? Primary(string? tag)
    {
        var primary = tag?.Trim().Split('-', '_')[0];
        return primary is { Length: 2 or 3 } && primary.All(char.IsAsciiLetter) ? primary.ToLowerInvariant() : null;
    }

    /// <summary>Returns a post's primary tags with spaces between, or null if it has none.</summary>
    public static string? Join(IEnumerable<string> tags)
    {
        var joined = string.Join(' ', tags.Select(Primary).OfType<string>().Distinct().Take(MaxPerPost));
        return joined == "" ? null : joined;
    }

    /// <summary>Tells whether tags made by <see cref="Join"/> include <paramref name="primary"/>.</summary>
    public static bool Include(string joined, string primary) => Phrases.OccursIn(joined, primary);
}
