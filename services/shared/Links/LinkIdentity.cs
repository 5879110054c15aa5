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

    /// <summary>Returns null when the text is not a well-formed HTTP URL.</summary>
    public static LinkIdentity? Of(string? text)
    {
        if (WebUrl.Parse(text) is not { } written)
        {
            return null;
        }

        // The shown URL has lost only what is sure not to matter, so it still opens. The folded one has also lost its
        // mobile and AMP forms, and may not.
        var shown = KnownSites.Respell(TrackingParameters.Strip(AmpForms.Unwrap(written)));
        var folded = AmpForms.Fold(shown with { Host = HostForms.Fold(shown.Host) });
        var url = shown.ToString();
        var canonicalUrl = KnownSites.Reduce(folded).ToCanonicalString();
        return new LinkIdentity(canonicalUrl, url, folded.Host, PenaltyOf(url, shown, folded), Media.Is(folded));
    }

    /// <summary>Returns an item's name as it is stored: a link's canonical URL, or anything else as it is.</summary>
    public static string ItemName(string item) =>
        item.StartsWith("http", StringComparison.OrdinalIgnoreCase) ? Of(item)?.CanonicalUrl ?? item : item;

    /// <summary>Returns the site that a typed domain or URL names, or null.</summary>
    public static string? SiteOf(string typed)
    {
        var text = typed.Trim().TrimStart('*', '.');
        return Of(text.Contains("://", StringComparison.Ordinal) ? text : $"https://{text}")?.Site;
    }

    /// <summary>Tells whether a site is the domain itself or one of its subdomains.</summary>
    public static bool IsWithin(string site, string domain) =>
        site.EndsWith(domain, StringComparison.Ordinal)
        && (site.Length == domain.Length || site[^(domain.Length + 1)] == '.');

    /// <summary>
    /// The main form of a page is preferred to a mobile or AMP one, then HTTPS to HTTP, then the shorter URL, and
    /// last the one with <c>www.</c>. Stored links hold these numbers, so they must stay comparable.
    /// </summary>
    private static int PenaltyOf(string url, WebUrl shown, WebUrl folded)
    {
        var bareHost = HostForms.WithoutWww(shown.Host);
        var isAlternateForm = folded.Host != bareHost
            || !folded.Segments.SequenceEqual(shown.Segments)
            || folded.Query.Count != shown.Query.Count;
        var lengthWithoutWww = url.Length - shown.Host.Length + bareHost.Length;
        var hasWww = shown.Host.StartsWith("www.", StringComparison.Ordinal);
        return (isAlternateForm ? 200_000 : 0) + (shown.IsSecure ? 0 : 100_000) + lengthWithoutWww + (hasWww ? 0 : 1);
    }
}
