using System.Collections.Frozen;

namespace Weir.Shared.Links;

/// <summary>
/// Query parameters that say how a reader arrived and never which page. A name that any site might use for a page, such
/// as <c>ref</c>, <c>source</c> or <c>s</c>, is dropped only on the sites known to track with it.
/// </summary>
/// <remarks>These rules make canonical URLs, which are stored. Add new ones to <see cref="SiteRules"/>.</remarks>
internal static class TrackingParameters
{
    private static readonly string[] Prefixes = ["utm_", "hsa_", "mtm_", "matomo_", "piwik_", "__hs"];

    private static readonly FrozenSet<string> Everywhere = Names("""
        __s __twitter_impression _bhlid _branch_match_id _branch_referrer _ga _gl _hsenc _hsmi _kx _openstat
        action_object_map action_ref_map action_type_map ck_subscriber_id dclid echobox fb_action_ids
        fb_action_types fb_ref fb_source fbclid gad_campaignid gad_source gbraid gclid gclsrc guccounter
        guce_referrer guce_referrer_sig hsCtaTracking igshid irclickid mc_cid mc_eid mkt_tok ml_subscriber
        ml_subscriber_hash msclkid oly_anon_id oly_enc_id pk_campaign pk_keyword pk_kwd rb_clickid s_cid sms_click
        sms_source sms_uph srsltid ttclid twclid vero_conv vero_id wbraid wickedid xtor yclid
        """);

    private static readonly SiteParameters[] BySite =
    [
        .. Sites(
            "bbc.com bbc.co.uk",
            "at_medium at_campaign at_campaign_type at_link_id at_link_origin at_link_type "
                + "at_format at_ptr_name at_bbc_team ocid"),
        .. Sites("bloomberg.com", "in_source leadSource srnd sref trk"),
        .. Sites("instagram.com", "igsh"),
        .. Sites("linkedin.com", "trk rcm"),
        .. Sites("medium.com tumblr.com", "source"),
        .. Sites("nytimes.com", "referringSource sgrp smid smtyp ugrp"),
        .. Sites("reddit.com", "share_id rdt ref ref_source"),
        .. Sites("spotify.com", "si nd dlsi"),
        .. Sites("substack.com", "r s triedRedirect showWelcomeOnShare publication_id post_id isFreemail"),
        .. Sites("theguardian.com", "CMP"),
        .. Sites(
            "tiktok.com",
            "_t _r embed_source is_from_webapp refer referer_url referer_video_id sender_device"),
        .. Sites("twitter.com x.com", "cxt ref_src ref_url s t"),
        .. Sites("washingtonpost.com", "itid"),
        .. Sites("wikipedia.org", "wprov useskin"),
        .. Sites(
            "youtube.com youtu.be",
            "app embeds_euri embeds_loader_url_for_pings embeds_origin feature is pp si source_ve_path"),
    ];

    // A gift code lets a reader past a paywall. It stays in the URL that is shown, but does not make another page.
    private static readonly SiteParameters[] GiftCodes =
    [
        .. Sites("bloomberg.com ft.com", "accessToken"),
        .. Sites("medium.com", "sk"),
        .. Sites("nytimes.com", "unlocked_article_code"),
        .. Sites("theatlantic.com", "gift"),
        .. Sites("washingtonpost.com", "pwapi_token"),
        .. Sites("wsj.com", "st reflink mod"),
    ];

    public static bool IsTracking(string name) =>
        Everywhere.Contains(name)
        || Prefixes.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase));

    public static WebUrl Strip(WebUrl url) =>
        Strip(url.Without(parameter => IsTracking(WithoutEntity(parameter.Name))), BySite);

    public static WebUrl StripGiftCodes(WebUrl url) => Strip(url, GiftCodes);

    // A URL copied out of HTML has "&amp;" between its parameters.
    private static string WithoutEntity(string name) =>
        name.StartsWith("amp;", StringComparison.Ordinal) ? name[4..] : name;

    private static WebUrl Strip(WebUrl url, SiteParameters[] sites)
    {
        if (url.Query.Count == 0)
        {
            return url;
        }

        var site = Array.Find(sites, site => LinkIdentity.IsWithin(url.Host, site.Domain));
        return site is null ? url : url.Without(parameter => site.Names.Contains(parameter.Name));
    }

    private static IEnumerable<SiteParameters> Sites(string domains, string names) =>
        domains.Split(' ').Select(domain => new SiteParameters(domain, Names(names)));

    private static FrozenSet<string> Names(string names) =>
        names.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries).ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    private sealed record SiteParameters(string Domain, FrozenSet<string> Names);
}
