using Weir.Shared.Ids;
using Weir.TestSupport;

namespace Weir.Bench.Links;

/// <summary>
/// Seeds one member's network and its shares for the top-links benchmark, and ranks them in plain SQL.
/// Every share is by the network and inside the window, which makes the most work for their number.
/// </summary>
internal sealed class TopLinksData(WeirStack stack, int follows)
{
    public string Member { get; } = Fresh.Did();

    /// <summary>The network has 50 second-degree accounts for each follow.</summary>
    public int Accounts => 51 * follows;

    public int Shares => 1000 * follows;

    /// <summary>
    /// The links' popularity follows a power law, and one in a hundred is a story that another site has too. Each
    /// second-degree account is followed by two follows. The last statement tells query-api to load it all.
    /// </summary>
    public async Task SeedAsync()
    {
        var memberId = NameId.Of(Member);
        var links = Shares / 3;
        await stack.QueryAsync<int>(
            $"""
            SELECT 1 FROM setseed(0.5);

            CREATE TEMPORARY TABLE people AS
            SELECT n, 'did:example:' || n AS did, {SeedSql.NameId("'did:example:' || n")} AS id
            FROM generate_series(1, {Accounts}) n;

            INSERT INTO network_crawler.accounts (id, did, handle, profile_read_at)
            SELECT id, did, 'person' || n || '.test', now() FROM people;

            INSERT INTO network_crawler.edges
            SELECT {memberId}, id, 1, 1, now(), 'member', did FROM people WHERE n <= {follows};

            INSERT INTO network_crawler.follow_lists (account_id, did, followed, is_embedded, read_at, checked_at)
            SELECT follow.id, follow.did, array_agg(DISTINCT other.id ORDER BY other.id), true, now(), now()
            FROM people other, LATERAL (VALUES (other.n), (other.n / {follows} + other.n)) AS source (n)
            JOIN people follow ON follow.n = 1 + source.n % {follows}
            WHERE other.n > {follows} GROUP BY follow.id, follow.did;

            INSERT INTO network_crawler.members (id, did, created_at, is_crawling, is_stale, derive_after,
                second_degree, cut_by_cap, blocks_due_at, blocks_tried)
            VALUES ({memberId}, '{Member}', now(), false, true, now(), 0, 0, now() + interval '50 minutes', true);

            INSERT INTO query_api.accounts (id, did) SELECT id, did FROM people;

            INSERT INTO query_api.links (
                id, seen_at, awkwardness, is_fetched, canonical_url, url, site, title, rules_version, headline_key)
            SELECT n, now(), 0, true, 'https://news.example/' || n, 'https://news.example/' || n,
                'news' || n % 7 || '.example', 'Story ' || n, 1, CASE WHEN n % 100 = 0 THEN n - 1 ELSE n END
            FROM generate_series(1, {links}) n;

            INSERT INTO query_api.shares (post_id, link_id, account_id, shared_at, kind, restrictions)
            SELECT post, link, id, at, 1, 0 FROM (
                SELECT post,
                    1 + floor(power(random(), 3) * {links}) AS link,
                    1 + floor(random() * {Accounts})::int AS n,
                    now() - random() * interval '23 hours' AS at
                FROM generate_series(1, {Shares}) post) drawn
            JOIN people USING (n);

            CREATE INDEX baseline ON query_api.shares (shared_at) INCLUDE (account_id, link_id);
            ANALYZE;
            INSERT INTO query_api.share_changes (account_ids, link_ids)
            SELECT array_agg(id), ARRAY(SELECT id FROM query_api.links) FROM people
            """);
    }

    /// <summary>Returns the URLs of the 20 best links. A follow's share weighs 10, and any other weighs 3.</summary>
    public Task<List<string>> RankInSqlAsync() => stack.QueryAsync<string>(
        """
        SELECT url FROM (
            SELECT link_id, sum(weight) AS score, max(latest) AS latest FROM (
                SELECT link_id, max(weight) AS weight, max(shared_at) AS latest
                FROM (SELECT to_id AS account_id, 10 AS weight
                    FROM network_crawler.edges WHERE from_id = $1 AND kind = 1
                    UNION ALL
                    SELECT unnest(accounts), 3 FROM network_crawler.networks WHERE member_id = $1) network
                JOIN query_api.shares USING (account_id)
                WHERE shared_at > now() - interval '24 hours'
                GROUP BY link_id, account_id) sharers
            GROUP BY link_id ORDER BY 2 DESC, 3 DESC LIMIT 20) best
        JOIN query_api.links ON id = link_id
        ORDER BY score DESC, latest DESC
        """,
        NameId.Of(Member));
}
