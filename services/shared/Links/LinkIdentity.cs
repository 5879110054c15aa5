namespace Weir.Shared.Links;

/// <summary>One page, however its URL was spelt.</summary>
/// <param name="CanonicalUrl">The same for every spelling of the page, and for no other page. It need not open.</param>
/// <param name="Url">This spelling, or the site's own, without tracking. It opens.</param>
/// <param name="Site">The host, without <c>www.</c> or a mobile prefix.</param>
/// <param name="SpellingPenalty">Of two spellings, the one with the lower value is better to show.</param>
/// <param name="IsMedia">A GIF or a bare image, which is not ranked.</param>
public sealed record LinkIdentity(string CanonicalUrl, string Url, string Site, int SpellingPenalty, bool IsMedia)
{
    public const int MaxUrlLength = 4096;

    /// <summary>Null when the text is not a well-formed HTTP URL.</summary>
    public static LinkIdentity? Of(string? text)
    {
        if (WebUrl.Parse(text) is not { } written)
        {
            return null;
        }

        var shown = KnownSites.Respell(TrackingParameters.Strip(AmpForms.Unwrap(written)));
        var page = AmpForms.Fold(shown with { Host = HostForms.Fold(shown.Host) });
        var isAlternateForm = page.Host != HostForms.WithoutWww(shown.Host) || !page.Segments.SequenceEqual(shown.Segments)
            || page.Query.Count != shown.Query.Count;
        var url = shown.ToString();

        return new LinkIdentity(
            KnownSites.Reduce(page).ToCanonicalString(),
            url,
            page.Host,
            SpellingPenalty: (isAlternateForm ? 200_000 : 0) + (shown.IsSecure ? 0 : 100_000) + HostForms.WithoutWww(shown.Host).Length
                + url.Length - shown.Host.Length + (shown.Host.StartsWith("www.", StringComparison.Ordinal) ? 0 : 1),
            Media.Is(page));
    }

    /// <summary>An item's name as it is stored: a link's canonical URL, or anything else as it is.</summary>
    public static string ItemName(string item) =>
        item.StartsWith("http", StringComparison.OrdinalIgnoreCase) ? Of(item)?.CanonicalUrl ?? item : item;

    /// <summary>The site that a typed domain or URL names, or null.</summary>
    public static string? SiteOf(string typed)
    {
        var text = typed.Trim().TrimStart('*', '.');
        return Of(text.Contains("://", StringComparison.Ordinal) ? text : $"https://{text}")?.Site;
    }

    public static bool IsWithin(string site, string domain) =>
        site.EndsWith(domain, StringComparison.Ordinal) && (site.Length == domain.Length || site[^(domain.Length + 1)] == '.');
}
