using System.Text.RegularExpressions;
using Microsoft.AspNetCore.WebUtilities;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// Reads and rewrites the <c>Link</c> header, in which Mastodon gives the addresses of the next and the previous page.
/// </summary>
internal static partial class LinkHeader
{
    /// <summary>
    /// Points every link to the API at another origin. The server may name itself differently there than it was
    /// dialled.
    /// </summary>
    public static string MoveTo(string header, string origin) => ApiOrigin().Replace(header, _ => origin);

    /// <summary>
    /// Returns a query parameter of the link that has the relation, such as <c>max_id</c> of <c>next</c>.
    /// </summary>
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
