using Weir.Shared.Ids;
using Weir.TestSupport;

namespace Weir.Bench.Graph;

/// <summary>
/// Seeds a graph in which follows, followers and engagement follow power laws. An account has about
/// 100 edges, counting follows, their interaction weights, and affinities to items. Each affinity is
/// also a like, and the typical viewers have 50 likes each.
/// </summary>
internal static class PowerLawGraph
{
    public const int Accounts = 44_000;
    public const int ItemsPerAccount = 5;

    /// <summary>
    /// How many further accounts have 50 follows each. The benchmark needs viewers of a known size,
    /// and the median account of the graph has only about 20 follows.
    /// </summary>
    public const int TypicalViewers = 10_000;

    /// <summary>An account with 100,000 likes. One of the latest is of an item that a million accounts like.</summary>
    public const string KeenViewer = "user:keen";

    private const int Items = Accounts * ItemsPerAccount;

    /// <param name="number">The account's number, from 1.</param>
    public static string Did(int number) => $"did:example:{number}";

    /// <param name="index">The viewer's position among the <see cref="TypicalViewers"/>, from 0.</param>
    public static string TypicalViewer(int index) => Did(Accounts + 1 + index);

    /// <returns>The number of edges, explicit and implicit.</returns>
    public static async Task<long> SeedAsync(TestEnvironment environment)
    {
        // The kinds are values of RelationshipKind: 1 is a follow, 9 an interaction weight and 10 an affinity.
        await environment.QueryAsync<int>(
            $"""
            SELECT 1 FROM setseed(0.5);
            SET search_path = network_crawler;
            SET work_mem = '512MB';

            CREATE TEMPORARY TABLE people AS
            SELECT n, 'did:example:' || n AS did, {SeedSql.NameId("'did:example:' || n")} AS id,
                CASE WHEN n > {Accounts} THEN 50 ELSE least(2000, floor(14 / power(random(), 0.6)))::int END AS follows
            FROM generate_series(1, {Accounts + TypicalViewers}) n;

            CREATE TEMPORARY TABLE works AS
            SELECT w, 'item-' || w AS name, {SeedSql.NameId("'item-' || w")} AS id, p.id AS creator_id, did AS creator
            FROM generate_series(1, {Items}) w JOIN people p ON n = 1 + (w - 1) / {ItemsPerAccount};

            INSERT INTO items (id, name, creator_id, creator, created_at,
                is_permanent, is_deleted, is_reply, restrictions)
            SELECT id, name, creator_id, creator, now() - random() * interval '72 hours', true, false, false, 0
            FROM works;

            INSERT INTO edges
            SELECT DISTINCT a.id, b.id, 1, 1, now(), a.did, b.did
            FROM (SELECT id, did, 1 + floor(power(random(), 3) * {Accounts})::int AS target
                FROM people, generate_series(1, follows)) a
            JOIN people b ON b.n = target
            WHERE a.id <> b.id ORDER BY 1, 2;

            INSERT INTO follower_counts SELECT to_id, 1, count(*) FROM edges GROUP BY to_id;

            INSERT INTO implicit_edges (from_id, to_id, kind, weight, updated_at, is_liked, from_name, to_name)
            SELECT from_id, to_id, 9, random(), now(), false, from_name, to_name FROM edges;

            INSERT INTO implicit_edges (from_id, to_id, kind, weight, updated_at,
                creator_id, is_liked, from_name, to_name)
            SELECT DISTINCT ON (a.id, w.id) a.id, w.id, 10, random(), now() - random() * interval '7 days',
                creator_id, false, did, name
            FROM (SELECT id, did, 1 + floor(power(random(), 3) * {Items})::int AS w
                FROM people, generate_series(1, least(follows, 200)) WHERE n <= {Accounts}) a
            JOIN works w USING (w);
            CREATE TEMPORARY TABLE likes AS
            SELECT from_id, to_id, updated_at FROM implicit_edges WHERE kind = 10
            UNION ALL
            SELECT DISTINCT ON (a.id, w.id) a.id, w.id, now() - random() * interval '7 days'
            FROM (SELECT id, 1 + floor(power(random(), 3) * {Items})::int AS w
                FROM people, generate_series(1, follows) WHERE n > {Accounts}) a
            JOIN works w USING (w)
            UNION ALL
            SELECT {NameId.Of(KeenViewer)}, id, now() - w * interval '1 minute' FROM works WHERE w <= 100000
            UNION ALL
            SELECT n, {NameId.Of("item-1")}, now() - random() * interval '7 days' FROM generate_series(1, 1000000) n;
            INSERT INTO reactions (account_id, item_id, at, weight, trusted_weight, kinds, trusted_kinds, is_from_api)
            SELECT *, 1, 1, 4, 4, true FROM likes ORDER BY 1, 2;
            INSERT INTO account_totals SELECT from_id, count(*) FROM likes GROUP BY from_id;
            INSERT INTO item_totals SELECT to_id, count(*), count(*), count(*) / 3.0, now() FROM likes GROUP BY to_id
            """);
        await environment.QueryAsync<int>("VACUUM ANALYZE");
        await environment.QueryAsync<int>("CHECKPOINT");

        var counts = await environment.QueryAsync<long>(
            """
            SELECT (SELECT count(*) FROM network_crawler.edges)
                + (SELECT count(*) FROM network_crawler.implicit_edges)
            """);
        return counts.Single();
    }
}
