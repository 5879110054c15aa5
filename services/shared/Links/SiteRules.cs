using static Weir.Shared.Links.SiteRule;

namespace Weir.Shared.Links;

/// <summary>
/// The table of what Weir knows about particular sites, and the place to add to. <see cref="PageAddress"/> applies
/// it. A new rule merges links and changes no canonical URL, so it is safe for stored data.
/// </summary>
internal static class SiteRules
{
    /// <summary>Parameters that never choose a page, on any site.</summary>
    public const string TagsEverywhere =
        "__vfz bsft_aaid bsft_clkid bsft_eid bsft_ek bsft_mid bsft_uid et_cid et_rid ref_src triedRedirect vgo_ee "
        + "wt_mc wt_zmc";

    /// <summary>Parameters that do not choose the page when the path has already named an article.</summary>
    public const string TagsOnArticles = "cmpid emc partner ref referrer smid via";

    /// <summary>On an article of any site, these are gift codes.</summary>
    public const string GiftCodesOnArticles = "gift gift_code gift_token giftCode giftId giftToken shareToken";

    private const string AmazonStores =
        "amazon.com amazon.ca amazon.co.uk amazon.co.jp amazon.com.au amazon.com.br amazon.de amazon.es amazon.fr "
        + "amazon.in amazon.it amazon.nl";

    private const string ArchiveTodayMirrors =
        "archive.ph archive.fo archive.is archive.li archive.md archive.today archive.vn";

    public static IReadOnlyList<SiteRule> All { get; } =
    [
        // Gift codes.
        new("bloomberg.com ft.com") { GiftCodes = "accessToken" },
        new("nytimes.com") { GiftCodes = "unlocked_article_code" },
        new("theverge.com") { GiftCodes = "view_token" },
        new("washingtonpost.com") { GiftCodes = "pwapi_token" },
        new("wsj.com") { GiftCodes = "st" },
        new("zeit.de") { GiftCodes = "freebie" },

        // Tags that news sites and apps add to a shared link.
        new("change.org") { Tags = "recruiter recruited_by_id" },
        new("elpais.com") { Tags = "ssm" },
        new("msn.com") { Tags = "cvid ei ocid pc" },
        new("nikkei.com") { Tags = "n_cid" },
        new("soundcloud.com") { Tags = "si ref p c" },
        new("tidal.com") { Tags = "u" },
        new("tiktok.com") { Tags = "web_id", Profile = Pattern("^/@[^/]+$") },
        new("podcasts.apple.com music.apple.com") { Selectors = "i" },

        // Wrappers that count a click and forward the reader.
        new("google.com") { Wrapper = new Wrapper("/url", "q url") },
        new("l.facebook.com lm.facebook.com") { Wrapper = new Wrapper("/l.php", "u") },
        new("l.instagram.com l.threads.net l.threads.com") { Wrapper = new Wrapper("/", "u") },
        new("go.bsky.app") { Wrapper = new Wrapper("/redirect", "u") },
        new("safelinks.protection.outlook.com") { Wrapper = new Wrapper("/", "url") },
        new("youtube.com")
        {
            Wrapper = new Wrapper("/redirect", "q"),
            Profile = Pattern("^/(@[^/]+|(c|channel|user)/[^/]+)$"),
        },

        // Copies of an article.
        new("urldefense.com") { Copy = Pattern("^/v3/__(?<url>https?:.+)__;") },
        new("web.archive.org") { Copy = Pattern("^/web/[0-9]+[a-z_]*/(?<url>https?:.+)") },
        new(ArchiveTodayMirrors) { MainHost = "archive.ph", Copy = Pattern("^/([^/]+/)?(?<url>https?:.+)") },

        // Several hosts or paths for one page.
        new(AmazonStores)
        {
            Rewrite = new Rewrite(
                Pattern("/(dp|gp/product|gp/aw/d)/(?<id>[A-Z0-9]{10})(/|$)"), "https://{host}/dp/${id}"),
        },
        new("bbc.co.uk")
        {
            Rewrite = new Rewrite(Pattern("^/(?<rest>(news|sport)/.+)"), "https://www.bbc.com/${rest}"),
        },
        new("cnn.com")
        {
            Rewrite = new Rewrite(Pattern("^(/cnn)?/(?<rest>20[0-9]{2}/.+)"), "https://www.cnn.com/${rest}"),
        },
        new("doi.org")
        {
            MainHost = "doi.org",
            Caseless = Pattern(".+"),
            Rewrite = new Rewrite(Pattern(@"^/10\.48550(/|%2F)arxiv\.(?<id>.+)"), "https://arxiv.org/abs/${id}"),
        },
        new("doi.org")
        {
            Rewrite = new Rewrite(
                Pattern(@"^/(?<prefix>10\.[0-9]+)%2F(?<rest>.+)"), "https://doi.org/${prefix}/${rest}"),
        },
        new("medium.com")
        {
            GiftCodes = "sk",
            Rewrite = new Rewrite(Pattern("-(?<id>[0-9a-f]{11,12})/?$"), "https://medium.com/p/${id}"),
            Profile = Pattern("^/@[^/]+$"),
        },
        new("onlinelibrary.wiley.com")
        {
            Rewrite = new Rewrite(Pattern(@"^/doi/((abs|e?pdf|full)/)?(?<doi>10\..+)"), "https://{host}/doi/${doi}"),
        },

        // Social sites.
        new("bsky.app") { Caseless = Pattern("^/profile/[^/:]+(/|$)"), Profile = Pattern("^/profile/[^/]+$") },
        new("github.com") { Caseless = Pattern("^/[^/]+(/[^/]+)?"), Profile = Pattern("^(/sponsors)?/[^/]+$") },
        new("threads.net threads.com") { MainHost = "www.threads.com" },
        new("linkedin.com") { Profile = Pattern("^/(company|in)/[^/]+$") },
        new("reddit.com") { Profile = Pattern("^/(r|u|user)/[^/]+$") },
        new("buymeacoffee.com facebook.com instagram.com ko-fi.com linktr.ee patreon.com t.me twitch.tv x.com")
        {
            Profile = Pattern("^(/c)?/[^/]+$"),
        },
    ];

    private static readonly ILookup<string, SiteRule> ByDomain = All
        .SelectMany(rule => rule.Domains.Split(' '), (rule, domain) => (Domain: domain, Rule: rule))
        .ToLookup(entry => entry.Domain, entry => entry.Rule);

    /// <summary>Returns the rules of the host and of each domain above it.</summary>
    public static IEnumerable<SiteRule> For(string host)
    {
        for (var domain = host; domain.Contains('.'); domain = domain[(domain.IndexOf('.') + 1)..])
        {
            foreach (var rule in ByDomain[domain])
            {
                yield return rule;
            }
        }
    }

    /// <summary>Tells whether a list with spaces between its entries has this one, in any case.</summary>
    public static bool Lists(string list, string name)
    {
        foreach (var entry in list.AsSpan().Split(' '))
        {
            if (name.Length > 0 && list.AsSpan(entry).Equals(name, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return false;
    }
}
