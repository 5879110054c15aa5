using System.Globalization;
using System.Text.RegularExpressions;

namespace Weir.Shared.Atproto;

/// <summary>A handle or DID as people paste it.</summary>
public static partial class Actor
{
    /// <summary>
    /// The DID, or the handle in lower case, in text such as <c>@Name.bsky.social</c>, a profile's or a post's URL, or an AT-URI.
    /// Null when there is none.
    /// </summary>
    public static string? Parse(string? pasted)
    {
        if (pasted is not { Length: <= 4096 })
        {
            return null;
        }

        // The Bluesky app wraps handles in invisible direction marks, and copying one copies them.
        var text = string.Concat(pasted.Where(c => char.GetUnicodeCategory(c) != UnicodeCategory.Format))
            .Trim()
            .Trim('"', '\'', '<', '>', '“', '”');
        if (InUrl().Match(text) is { Success: true } url)
        {
            text = url.Groups["actor"].Value;
            text = text.StartsWith("did%3A", StringComparison.OrdinalIgnoreCase) ? Uri.UnescapeDataString(text) : text;
        }

        text = text.TrimStart('@').Trim();
        if (!Syntax.IsDid(text) && text.StartsWith("did:plc:", StringComparison.OrdinalIgnoreCase))
        {
            // A phone's keyboard capitalises the first letter.
            text = text.ToLowerInvariant();
        }

        return Syntax.IsDid(text) ? text : Syntax.IsHandle(text.TrimEnd('.')) ? text.TrimEnd('.').ToLowerInvariant() : null;
    }

    [GeneratedRegex(@"^((https?://)?[^/\s]+/profile/|at://)(?<actor>[^/?#]+)|^https?://(?<actor>[^/?#]+)/?\z", RegexOptions.IgnoreCase)]
    private static partial Regex InUrl();
}
