using Testcontainers.PostgreSql;
using Testcontainers.RabbitMq;
using Testcontainers.Redis;
using Weir.Servers;
using Weir.Servers.Docker;

namespace Weir.TestSupport;

/// <summary>The three servers through Testcontainers, which removes them even if the test run is killed.</summary>
internal sealed class ContainerServers : IAsyncDisposable
{
    private const int ManagementPort = 15672;

    private readonly PostgreSqlContainer _postgres = new PostgreSqlBuilder(Images.Postgres)
        .WithPassword(Secrets.Generate())
        .WithCommand("-c", "max_connections=400", "-c", "jit=off")
        .Build();

    private readonly RabbitMqContainer _rabbitMq = new RabbitMqBuilder(Images.RabbitMq)
        .WithPassword(Secrets.Generate())
        .WithPortBinding(ManagementPort, assignRandomHostPort: true)
        .Build();

    private readonly RedisContainer _redis = new RedisBuilder(Images.Redis)
        .WithCommand("--databases", $"{ServerSetOptions.RedisDatabases}")
        .Build();

    public async Task<ServerAddresses> StartAsync(CancellationToken cancellation)
    {
        await Task.WhenAll(_postgres.StartAsync(cancellation), _rabbitMq.StartAsync(cancellation), _redis.StartAsync(cancellation));
        var addresses = new ServerAddresses(
            _postgres.GetConnectionString(),
            new Uri(_rabbitMq.GetConnectionString()),
            new UriBuilder(Uri.UriSchemeHttp, _rabbitMq.Hostname, _rabbitMq.GetMappedPublicPort(ManagementPort)).Uri,
            _redis.GetConnectionString(),
            Database.GenerateRolePasswords());
        await Database.EnsureAsync(addresses, ServerAddresses.DefaultName, cancellation);
        return addresses;
    }

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_postgres.DisposeAsync().AsTask(), _rabbitMq.DisposeAsync().AsTask(), _redis.DisposeAsync().AsTask());
}
