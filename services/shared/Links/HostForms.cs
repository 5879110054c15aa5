using System.Collections.Frozen;

namespace Weir.Shared.Links;

/// <summary>The other hosts that a site serves the same pages from.</summary>
internal static class HostForms
{
    // Under these, a first label of "m" or "amp" is somebody's name and not a form of the site.
    private static readonly FrozenSet<string> SharedDomains =
    [
        "bearblog.dev", "blogspot.com", "bsky.social", "ghost.io", "github.io", "gitlab.io", "herokuapp.com", "itch.io", "leaflet.pub",
        "medium.com", "neocities.org", "netlify.app", "pages.dev", "substack.com", "tumblr.com", "vercel.app", "web.app", "wordpress.com",
    ];

    public static string Fold(string host)
    {
        var labels = WithoutWww(host).Split('.');
        return labels switch
        {
            ["m" or "mobile" or "amp", .. var rest] when IsOneSite(rest) => Fold(string.Join('.', rest)),
            [{ Length: 2 or 3 } language, "m", var project, "org"] when project.StartsWith("wik", StringComparison.Ordinal) =>
                $"{language}.{project}.org",
            _ => string.Join('.', labels),
        };
    }

    public static string WithoutWww(string host) =>
        host.StartsWith("www.", StringComparison.Ordinal) && host.LastIndexOf('.') > 3 && !IsRegistry(host[4..].Split('.'))
            ? WithoutWww(host[4..])
            : host;

    private static bool IsOneSite(string[] labels) =>
        labels.Length >= 2 && !IsRegistry(labels) && !SharedDomains.Contains(string.Join('.', labels));

    // Such as co.uk and com.au.
    private static bool IsRegistry(string[] labels) =>
        labels is ["co" or "com" or "org" or "net" or "ac" or "edu" or "ne" or "or", { Length: 2 }];
}
