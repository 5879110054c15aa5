using Npgsql;
using Weir.Contracts;

namespace Weir.Servers.Tests;

internal sealed class RoleTests
{
    private TestEnvironment _environment = null!;

    [OneTimeSetUp]
    public async Task CreateATableAsEachService()
    {
        _environment = await TestEnvironment.CreateAsync();
        foreach (var service in ServiceNames.All)
        {
            await RunAsync(service, "CREATE TABLE mine (id int)");
        }
    }

    [OneTimeTearDown]
    public async Task Stop() => await _environment.DisposeAsync();

    [Test]
    public async Task AnUnqualifiedTableLandsInTheServicesOwnSchema()
    {
        var schemas = await _environment.QueryAsync<string>("SELECT schemaname::text FROM pg_tables WHERE tablename = 'mine'");

        Assert.That(schemas, Is.EquivalentTo(ServiceNames.All.Select(Database.RoleOf)));
    }

    [TestCase("SELECT * FROM network_crawler.mine")]
    [TestCase("CREATE TABLE network_crawler.theirs (id int)")]
    [TestCase("CREATE TABLE public.ours (id int)")]
    [TestCase("CREATE SCHEMA another")]
    [TestCase("SET ROLE network_crawler")]
    public async Task AServiceCannotLeaveItsSchema(string sql) => await Assert.ThatAsync(
        () => RunAsync(ServiceNames.QueryApi, sql),
        Throws.TypeOf<PostgresException>().With.Property("SqlState").EqualTo(PostgresErrorCodes.InsufficientPrivilege));

    [Test]
    public async Task TheRolesHaveTheirSettingsOnAnyServer()
    {
        var settings = await SqlQueries.QueryAsync<string>(
            _environment.Postgres(ServiceNames.QueryApi), "SELECT name || '=' || current_setting(name) FROM pg_settings WHERE source = 'user'");

        Assert.That(
            settings,
            Is.SupersetOf(new[] { "work_mem=16MB", "jit=off", "search_path=query_api", "idle_in_transaction_session_timeout=30s" }));
    }

    [Test]
    public async Task EnvironmentsShareNothing()
    {
        await using var other = await TestEnvironment.CreateAsync();
        await _environment.Redis.StringSetAsync("key", "value");

        Assert.That(await other.Redis.KeyExistsAsync("key"), Is.False);
        Assert.That(await other.QueryAsync<int>("SELECT 1 FROM pg_tables WHERE tablename = 'mine'"), Is.Empty);
    }

    private async Task RunAsync(string service, string sql)
    {
        await using var database = NpgsqlDataSource.Create(_environment.Postgres(service));
        await using var command = database.CreateCommand(sql);
        await command.ExecuteNonQueryAsync();
    }
}
