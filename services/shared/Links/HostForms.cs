using System.Collections.Frozen;

namespace Weir.Shared.Links;

/// <summary>
/// Recognises the other hosts that a site serves the same pages from, such as <c>www.</c> and <c>m.</c>.
/// </summary>
internal static class HostForms
{
    // Under these, a first label of "m" or "amp" is somebody's name and not a form of the site.
    private static readonly FrozenSet<string> SharedDomains =
    [
        "bearblog.dev", "blogspot.com", "bsky.social", "ghost.io", "github.io", "gitlab.io", "herokuapp.com",
        "itch.io", "leaflet.pub", "medium.com", "neocities.org", "netlify.app", "pages.dev", "substack.com",
        "tumblr.com", "vercel.app", "web.app", "wordpress.com",
    ];

    /// <summary>Returns the site's main host.</summary>
    public static string Fold(string host)
    {
        var labels = WithoutWww(host).Split('.');
        return labels switch
        {
            ["m" or "mobile" or "amp", .. var rest] when IsOneSite(rest) => Fold(string.Join('.', rest)),
            // Wikipedia and its sister projects put the "m" after the language.
            [{ Length: 2 or 3 } language, "m", var project, "org"]
                when project.StartsWith("wik", StringComparison.Ordinal) => $"{language}.{project}.org",
            _ => string.Join('.', labels),
        };
    }

    /// <summary>
    /// Drops <c>www.</c>, unless that is the site's own name, as in <c>www.com</c> or <c>www.co.uk</c>.
    /// </summary>
    public static string WithoutWww(string host)
    {
        if (!host.StartsWith("www.", StringComparison.Ordinal))
        {
            return host;
        }

        var rest = host["www.".Length..];
        return rest.Contains('.') && !IsRegistry(rest.Split('.')) ? WithoutWww(rest) : host;
    }

    private static bool IsOneSite(string[] labels) =>
        labels.Length >= 2 && !IsRegistry(labels) && !SharedDomains.Contains(string.Join('.', labels));

    /// <summary>Tells whether the labels are a suffix under which anyone can register, such as <c>co.uk</c>.</summary>
    private static bool IsRegistry(string[] labels) =>
        labels is ["co" or "com" or "org" or "net" or "ac" or "edu" or "ne" or "or", { Length: 2 }];
}
