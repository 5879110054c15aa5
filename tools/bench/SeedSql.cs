namespace Weir.Bench;

/// <summary>Pieces of SQL for filling tables directly, which is far faster than the API.</summary>
internal static class SeedSql
{
    /// <summary>Returns SQL that gives a text expression the same id as <c>NameId.Of</c> does.</summary>
    public static string NameId(string text) =>
        $"('x' || left(encode(sha256(convert_to({text}, 'UTF8')), 'hex'), 16))::bit(64)::bigint";

    /// <summary>
    /// Returns SQL that fills query-api with links and with shares by the rows of a table <c>people (n, id)</c>. The
    /// links' popularity and the accounts' activity follow power laws. Half of the shares are reposts, all of one link
    /// being of one author's post.
    /// </summary>
    public static string LinksAndShares(int links, int shares, int sharers, int hours) =>
        $"""
        INSERT INTO query_api.links (
            id, seen_at, awkwardness, is_fetched, canonical_url, url, site, title, rules_version, headline_key)
        SELECT n, now(), 0, true, 'https://news.example/' || n, 'https://news.example/' || n,
            'news' || n % 7 || '.example', 'Story ' || n, 1, CASE WHEN n % 100 = 0 THEN n - 1 ELSE n END
        FROM generate_series(1, {links}) n;

        INSERT INTO query_api.shares (post_id, link_id, account_id, shared_at, kind, via_id, language, restrictions)
        SELECT post, link, id, at, CASE WHEN post % 2 = 0 THEN {(int)V1.ShareKind.Repost} ELSE 1 END,
            CASE WHEN post % 2 = 0 THEN link % {sharers / 4} END, 'en', 0
        FROM (
            SELECT post,
                1 + floor(power(random(), 3) * {links})::bigint AS link,
                floor(power(random(), 2) * {sharers})::int AS n,
                now() - random() * interval '{hours} hours' AS at
            FROM generate_series(1, {shares}) post) drawn
        JOIN people USING (n)
        """;
}
