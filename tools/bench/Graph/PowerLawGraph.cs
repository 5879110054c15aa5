using Weir.TestSupport;

namespace Weir.Bench.Graph;

/// <summary>
/// Accounts whose follows, followers and engagement follow power laws, at about 100 edges an account: follows, their interaction
/// weights, and affinities. The median account has about 20 follows, so the benchmark has viewers of its own at each size it needs.
/// </summary>
internal static class PowerLawGraph
{
    public const int MedianViewers = 10_000;

    public static string Account(int number) => $"did:example:{number}";

    /// <summary>The first <see cref="MedianViewers"/> after the graph's own accounts have 50 follows each.</summary>
    public static async Task<long> SeedAsync(TestEnvironment environment, int accounts)
    {
        await environment.QueryAsync<int>(
            $"""
            SELECT 1 FROM setseed(0.5);
            SET search_path = network_crawler;
            SET work_mem = '512MB';
            CREATE TEMPORARY TABLE people AS SELECT n, 'did:example:' || n AS did, {Sql.NameId("'did:example:' || n")} AS id,
                CASE WHEN n > {accounts} THEN 50 ELSE least(2000, floor(14 / power(random(), 0.6)))::int END AS follows
            FROM generate_series(1, {accounts + MedianViewers}) n;
            CREATE TEMPORARY TABLE works AS
            SELECT w, 'item-' || w AS name, {Sql.NameId("'item-' || w")} AS id, p.id AS creator_id, did AS creator
            FROM generate_series(1, {accounts * 5}) w JOIN people p ON n = 1 + (w - 1) / 5;
            INSERT INTO items (id, name, creator_id, creator, created_at, is_permanent, is_deleted, is_reply, restrictions)
            SELECT id, name, creator_id, creator, now() - random() * interval '72 hours', true, false, false, 0 FROM works;
            INSERT INTO edges SELECT DISTINCT a.id, b.id, 1, 1, now(), a.did, b.did
            FROM (SELECT id, did, 1 + floor(power(random(), 3) * {accounts})::int AS target FROM people, generate_series(1, follows)) a
            JOIN people b ON b.n = target WHERE a.id <> b.id ORDER BY 1, 2;
            INSERT INTO follower_counts SELECT to_id, 1, count(*) FROM edges GROUP BY to_id;
            INSERT INTO implicit_edges (from_id, to_id, kind, weight, updated_at, is_liked, from_name, to_name)
            SELECT from_id, to_id, 9, random(), now(), false, from_name, to_name FROM edges;
            INSERT INTO implicit_edges (from_id, to_id, kind, weight, updated_at, creator_id, is_liked, from_name, to_name)
            SELECT DISTINCT ON (a.id, w.id) a.id, w.id, 10, random(), now() - random() * interval '7 days', creator_id, false, did, name
            FROM (SELECT id, did, 1 + floor(power(random(), 3) * {accounts * 5})::int AS w
                FROM people, generate_series(1, least(follows, 200)) WHERE n <= {accounts}) a
            JOIN works w USING (w)
            """);
        await environment.QueryAsync<int>("VACUUM ANALYZE");
        await environment.QueryAsync<int>("CHECKPOINT");
        return (await environment.QueryAsync<long>(
            "SELECT (SELECT count(*) FROM network_crawler.edges) + (SELECT count(*) FROM network_crawler.implicit_edges)"))[0];
    }
}
