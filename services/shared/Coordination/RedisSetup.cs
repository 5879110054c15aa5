using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using StackExchange.Redis;
using Weir.Shared.Hosting;

namespace Weir.Shared.Coordination;

/// <summary>Connects a service to Redis, and registers the classes that use it.</summary>
internal static class RedisSetup
{
    public static void AddRedis(this WebApplicationBuilder builder)
    {
        builder.Services.AddSingleton<IConnectionMultiplexer>(services =>
        {
            var options = ConfigurationOptions.Parse(services.RequiredConnectionString("Redis"));
            options.AbortOnConnectFail = false;
            options.ReconnectRetryPolicy = new LinearRetry(1000);

            // Callers have a way to do without Redis or to wait for it. A queue of commands would only delay that
            // choice.
            options.BacklogPolicy = BacklogPolicy.FailFast;
            return ConnectionMultiplexer.Connect(options);
        });
        builder.Services.AddSingleton(services => services.GetRequiredService<IConnectionMultiplexer>().GetDatabase());
        builder.Services.AddSingleton<Locks>()
            .AddSingleton<RateBudget>()
            .AddSingleton<DidFilterStore>()
            .AddSingleton<ViewerChangeLog>();
        builder.Services.AddHealthChecks().AddCheck<RedisCheck>("redis", tags: [Health.Survivable]);
    }

    private sealed class RedisCheck(IDatabase redis) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            await redis.PingAsync();
            return HealthCheckResult.Healthy();
        }
    }
}
