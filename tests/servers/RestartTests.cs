using System.Net.Http.Json;
using StackExchange.Redis;

namespace Weir.Servers.Tests;

internal sealed class RestartTests
{
    [Test]
    public async Task DataSurvivesWhenEachServerIsKilledAndStartedAgain()
    {
        await using var servers = await OwnServers.StartAsync();
        await using var environment = await TestEnvironment.CreateAsync(servers.Addresses);
        using var management = servers.Addresses.CreateManagementClient();
        var queue = $"api/queues/{environment.Name}/kept";
        (await management.PutAsJsonAsync(queue, new { durable = true })).EnsureSuccessStatusCode();

        // RabbitMQ can answer a declaration before it has written it down, which a clean stop is sure to do.
        await servers.RabbitMq.StopAsync();
        await servers.RabbitMq.StartAsync();
        await environment.QueryAsync<int>("CREATE TABLE kept AS SELECT 7 AS id");
        await environment.Redis.StringSetAsync("kept", 7);

        await Task.WhenAll(servers.Postgres.KillAsync(), servers.RabbitMq.KillAsync(), servers.Redis.KillAsync());
        await Task.WhenAll(servers.Postgres.StartAsync(), servers.RabbitMq.StartAsync(), servers.Redis.StartAsync());

        Assert.That(await environment.QueryAsync<int>("SELECT id FROM kept"), Is.EqualTo(new[] { 7 }));
        await using var redis = await ConnectionMultiplexer.ConnectAsync(environment.RedisConnectionString);
        Assert.That((int?)await redis.GetDatabase().StringGetAsync("kept"), Is.EqualTo(7));
        await Eventually.That(async () => (await management.GetAsync(queue)).StatusCode, Is.EqualTo(System.Net.HttpStatusCode.OK));
    }
}
