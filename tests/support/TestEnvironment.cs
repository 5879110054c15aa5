using System.Globalization;
using System.Net.Http.Json;
using Npgsql;
using StackExchange.Redis;
using Weir.Servers;

namespace Weir.TestSupport;

/// <summary>A database with the services' roles, a virtual host and a Redis database that nobody else uses. Make one a fixture.</summary>
public sealed class TestEnvironment : IAsyncDisposable
{
    public const string AdminKey = "test-admin-key-0123456789abcdef0123456789abcdef";
    public const string ServiceKey = "test-service-key-0123456789abcdef0123456789abcdef";

    private readonly ServerAddresses _servers;
    private readonly ConnectionMultiplexer _redis;
    private readonly int _redisDatabase;

    private TestEnvironment(ServerAddresses servers, ConnectionMultiplexer redis, int redisDatabase)
    {
        _servers = servers;
        _redis = redis;
        _redisDatabase = redisDatabase;
    }

    /// <summary>The name of the database and of the virtual host.</summary>
    public string Name { get; } = "weir_" + Fresh.Name();

    public Uri RabbitMq => _servers.RabbitMqAt(Name);

    public string RedisConnectionString => $"{_servers.Redis},defaultDatabase={_redisDatabase}";

    public IDatabase Redis => _redis.GetDatabase(_redisDatabase);

    /// <param name="servers">The shared ones, unless the test has <see cref="OwnServers"/>.</param>
    public static async Task<TestEnvironment> CreateAsync(ServerAddresses? servers = null)
    {
        servers ??= await SharedServers.GetAsync();
        var redis = await ConnectionMultiplexer.ConnectAsync(servers.Redis + ",allowAdmin=true,asyncTimeout=30000,connectTimeout=30000");
        var environment = new TestEnvironment(servers, redis, await LeaseRedisDatabaseAsync(redis.GetDatabase(0)));
        await Task.WhenAll(environment.CreateDatabaseAsync(), environment.CreateVirtualHostAsync(), environment.EmptyRedisAsync());
        return environment;
    }

    /// <summary>A connection string for one service's role, or without one for the administrator.</summary>
    public string Postgres(string? service = null) =>
        service is null ? _servers.PostgresAsAdministrator(Name) : _servers.PostgresAs(service, Name);

    /// <summary>All that a service needs to start here, offline and on ports of its own.</summary>
    public Dictionary<string, string?> SettingsFor(string service) => new(StringComparer.OrdinalIgnoreCase)
    {
        ["ConnectionStrings:Postgres"] = Postgres(service),
        ["ConnectionStrings:RabbitMq"] = RabbitMq.AbsoluteUri,
        ["ConnectionStrings:Redis"] = RedisConnectionString,
        ["Listen:Address"] = "127.0.0.1",
        ["Listen:OpsPort"] = FreePorts.Next().ToString(CultureInfo.InvariantCulture),
        ["Listen:HttpPort"] = FreePorts.Next().ToString(CultureInfo.InvariantCulture),
        ["Listen:GrpcPort"] = FreePorts.Next().ToString(CultureInfo.InvariantCulture),
        ["Auth:AdminKey"] = AdminKey,
        ["Auth:ServiceKey"] = ServiceKey,
        ["Outbound:Offline"] = "true",
    };

    /// <summary>Runs SQL as the administrator, and returns the first column of its rows. Parameters are <c>$1</c>, <c>$2</c>, ...</summary>
    public Task<List<T>> QueryAsync<T>(string sql, params object[] parameters) => SqlQueries.QueryAsync<T>(Postgres(), sql, parameters);

    public Task EmptyRedisAsync() => Redis.ExecuteAsync("FLUSHDB");

    public async ValueTask DisposeAsync()
    {
        using var management = _servers.CreateManagementClient();
        await Task.WhenAll(management.DeleteAsync($"api/vhosts/{Name}"), AdministerAsync($"DROP DATABASE {Name} WITH (FORCE)"));
        // Not awaited for its answer, since a fault test may just have cut this connection.
        await _redis.GetDatabase(0).KeyDeleteAsync($"lease:{_redisDatabase}", CommandFlags.FireAndForget);
        await _redis.DisposeAsync();
    }

    // Leases are kept in database 0, where every test process sees them. Going round in turn delays reuse for as long as possible.
    private static async Task<int> LeaseRedisDatabaseAsync(IDatabase leases)
    {
        for (var attempt = 0; attempt < ServerSetOptions.RedisDatabases; attempt++)
        {
            var number = 1 + (int)(await leases.StringIncrementAsync("lease:next") % (ServerSetOptions.RedisDatabases - 1));
            if (await leases.StringSetAsync($"lease:{number}", "taken", expiry: null, When.NotExists))
            {
                return number;
            }
        }

        throw new InvalidOperationException("Every Redis database is taken: some test does not dispose of its environment.");
    }

    // The copy has the schemas but not the database's own grants, so any role may connect to it.
    private Task CreateDatabaseAsync() => AdministerAsync($"CREATE DATABASE {Name} TEMPLATE {ServerAddresses.DefaultName}");

    private async Task CreateVirtualHostAsync()
    {
        using var management = _servers.CreateManagementClient();
        (await management.PutAsJsonAsync($"api/vhosts/{Name}", new { })).EnsureSuccessStatusCode();
        var everything = new { configure = ".*", write = ".*", read = ".*" };
        var user = RabbitMq.UserInfo.Split(':')[0];
        (await management.PutAsJsonAsync($"api/permissions/{Name}/{user}", everything)).EnsureSuccessStatusCode();
    }

    private async Task AdministerAsync(string sql)
    {
        await using var server = NpgsqlDataSource.Create(_servers.PostgresAsAdministrator("postgres"));
        await using var command = server.CreateCommand(sql);
        await command.ExecuteNonQueryAsync();
    }
}
