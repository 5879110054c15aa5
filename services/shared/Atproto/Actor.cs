using System.Globalization;
using System.Text.RegularExpressions;

namespace Weir.Shared.Atproto;

/// <summary>Reads a handle or a DID in the forms in which people paste them.</summary>
public static partial class Actor
{
    /// <summary>
    /// Returns the DID, or the handle in lower case, in a text such as <c>@Name.bsky.social</c>, a profile's or a
    /// post's URL, or an AT-URI. Returns null when there is neither.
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
            if (text.StartsWith("did%3A", StringComparison.OrdinalIgnoreCase))
            {
                text = Uri.UnescapeDataString(text);
            }
        }

        text = text.TrimStart('@').Trim();
        if (!Syntax.IsDid(text) && text.StartsWith("did:plc:", StringComparison.OrdinalIgnoreCase))
        {
            // A phone's keyboard capitalises the first letter.
            text = text.ToLowerInvariant();
        }

        if (Syntax.IsDid(text))
        {
            return text;
        }

        var handle = text.TrimEnd('.');
        return Syntax.IsHandle(handle) ? handle.ToLowerInvariant() : null;
    }

    /// <summary>
    /// Finds the actor in a profile's or a post's URL, in an AT-URI, or in a URL that is only a host.
    /// </summary>
    [GeneratedRegex(
        @"^((https?://)?[^/\s]+/profile/|at://)(?<actor>[^/?#]+)|^https?://(?<actor>[^/?#]+)/?\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex InUrl();
}
