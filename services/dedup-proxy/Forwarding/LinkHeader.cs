using System.Text.RegularExpressions;
using Microsoft.AspNetCore.WebUtilities;

namespace Weir.DedupProxy.Forwarding;

/// <summary>The <c>Link</c> header that Mastodon pages with.</summary>
internal static partial class LinkHeader
{
    /// <summary>
    /// Moves every link into the API, whatever the server calls itself there: that need not be the name it was dialled by.
    /// </summary>
    public static string MoveTo(string header, string origin) => ApiOrigin().Replace(header, _ => origin);

    /// <summary>A query parameter of the link with that relation.</summary>
    public static string? Parameter(string? header, string relation, string name) => Link().Matches(header ?? "")
        .Where(link => link.Groups["rel"].Captures is [var first, ..]
            && first.Value.Split(' ').Contains(relation, StringComparer.OrdinalIgnoreCase))
        .Select(link => QueryHelpers.ParseQuery(link.Groups["query"].Value).GetValueOrDefault(name).FirstOrDefault())
        .FirstOrDefault(value => !string.IsNullOrEmpty(value));

    [GeneratedRegex(@"(?<=<)https?://[^/<>]+(?=/api/)", RegexOptions.IgnoreCase)]
    private static partial Regex ApiOrigin();

    // RFC 8288. Every parameter is consumed whole, so that nothing inside quotes is taken for a link or a relation.
    [GeneratedRegex(
        """
        <(?>[^<>?\#]*) (?<query>(?>\?[^<>\#]*))? (?>[^<>]*)>
        (?>\s*;\s*(
            rel\s*=\s*("(?<rel>[^"]*)" | (?<rel>[^\s;,]+))
            | [^\s=;,<]* (\s*=\s*("(?>(\\.|[^"\\])*)" | [^\s;,]*))?
        ))*
        """,
        RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Link();
}
