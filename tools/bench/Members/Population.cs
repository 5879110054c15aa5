using Npgsql;
using Weir.Shared.Ids;
using Weir.TestSupport;

namespace Weir.Bench.Members;

/// <summary>
/// Seeds members as a finished crawl leaves them, with a day of shares. Each has 343 follows and a second degree of
/// about 19,000. Whom members follow, and whom those follow, are both drawn from a power law.
/// </summary>
/// <param name="readers">This many of the members read. The others are dormant.</param>
internal sealed class Population(int members, int readers)
{
    private const int Accounts = 600_000;
    private const int FollowsPerMember = 343;
    private const int FollowsPerList = 420;
    private const int Shares = 300_000;

    private readonly Random _random = new(1);
    private readonly long[] _ids = [.. Enumerable.Range(0, Accounts).Select(number => NameId.Of(DidOf(number)))];
    private readonly List<int[]> _followsOfReaders = [];

    /// <summary>Members follow only the first accounts, so these are the ones with a list.</summary>
    private int Lists => Math.Min(50 * members, 20_000);

    public static string MemberDid(int number) => $"did:plc:member{number}";

    /// <summary>Draws a follow of a reader, so an account that many follow is drawn more often.</summary>
    public string DrawFollow() => DrawFollowsOfOneReader().First;

    public (string First, string Second) DrawFollowsOfOneReader()
    {
        var follows = _followsOfReaders[_random.Next(readers)];
        var first = _random.Next(follows.Length);
        return (DidOf(follows[first]), DidOf(follows[(first + 1) % follows.Length]));
    }

    public string DrawAccount() => DidOf(Draw(Accounts));

    public async Task SeedAsync(TestEnvironment environment)
    {
        await using var connection = new NpgsqlConnection($"{environment.Postgres()};Command Timeout=0");
        await connection.OpenAsync();
        await CopyListsAsync(connection);
        await CopyFollowsAsync(connection);
        await using var rest = new NpgsqlCommand(
            $"""
            SELECT 1 FROM setseed(0.5);
            CREATE TEMPORARY TABLE people AS
            SELECT n, 'did:plc:a' || n AS did, {SeedSql.NameId("'did:plc:a' || n")} AS id
            FROM generate_series(0, {Accounts - 1}) n;

            INSERT INTO network_crawler.accounts (id, did, handle, profile_read_at, declared_at)
            SELECT id, did, 'person' || n || '.test', now(), now() FROM people ORDER BY id;
            INSERT INTO network_crawler.follower_counts (to_id, kind, count)
            SELECT to_id, 1, count(*) FROM network_crawler.edges GROUP BY to_id;

            INSERT INTO query_api.accounts (id, did) SELECT id, did FROM people WHERE n < {Accounts / 3} ORDER BY id;
            {SeedSql.LinksAndShares(Shares / 3, Shares, sharers: Accounts / 3, hours: 23)};
            ANALYZE
            """,
            connection);
        await rest.ExecuteNonQueryAsync();
    }

    /// <summary>Adds the members, which has the readers' networks derived.</summary>
    public Task JoinAsync(TestEnvironment environment) => environment.QueryAsync<int>(
        $"""
        INSERT INTO network_crawler.members (id, did, created_at, is_crawling, is_stale, is_dormant, derive_after,
            second_degree, cut_by_cap, blocks_due_at, blocks_tried)
        SELECT {SeedSql.NameId("did")}, did, now(), false, n < {readers}, n >= {readers}, now(),
            0, 0, now() + interval '50 minutes', true
        FROM generate_series(0, {members - 1}) n, concat('did:plc:member', n) did;
        ANALYZE network_crawler.members
        """);

    private static string DidOf(int number) => $"did:plc:a{number}";

    private int Draw(int among) => (int)(Math.Pow(_random.NextDouble(), 2) * among);

    private int[] DrawDistinct(int count, int among)
    {
        HashSet<int> drawn = [];
        while (drawn.Count < count)
        {
            drawn.Add(Draw(among));
        }

        return [.. drawn];
    }

    private async Task CopyListsAsync(NpgsqlConnection connection)
    {
        await using var copy = await connection.BeginBinaryImportAsync(
            """
            COPY network_crawler.follow_lists (account_id, did, followed, is_embedded, read_at, checked_at)
            FROM STDIN (FORMAT BINARY)
            """);
        for (var number = 0; number < Lists; number++)
        {
            long[] followed = [.. DrawDistinct(FollowsPerList, Accounts).Select(other => _ids[other]).Order()];
            await copy.WriteRowAsync(
                default, _ids[number], DidOf(number), followed, true, DateTime.UtcNow, DateTime.UtcNow);
        }

        await copy.CompleteAsync();
    }

    private async Task CopyFollowsAsync(NpgsqlConnection connection)
    {
        await using var copy = await connection.BeginBinaryImportAsync(
            """
            COPY network_crawler.edges (from_id, to_id, kind, origins, updated_at, from_name, to_name)
            FROM STDIN (FORMAT BINARY)
            """);
        for (var member = 0; member < members; member++)
        {
            var did = MemberDid(member);
            var id = NameId.Of(did);
            var follows = DrawDistinct(FollowsPerMember, Lists);
            if (member < readers)
            {
                _followsOfReaders.Add(follows);
            }

            foreach (var follow in follows)
            {
                await copy.WriteRowAsync(default, id, _ids[follow], 1, 2, DateTime.UtcNow, did, DidOf(follow));
            }
        }

        await copy.CompleteAsync();
    }
}
