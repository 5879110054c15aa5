using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Diagnostics;
using Microsoft.EntityFrameworkCore.Storage.ValueConversion;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Npgsql;
using Weir.Shared.Hosting;

namespace Weir.Shared.Storage;

/// <summary>Connects a service to its own schema in PostgreSQL.</summary>
public static class DatabaseSetup
{
    /// <summary>
    /// Registers the service's <typeparamref name="TDb"/> (scoped, and through a factory) and its
    /// <see cref="NpgsqlDataSource"/>. Migrations run before anything else starts, unless an optional database is away.
    /// </summary>
    public static WebApplicationBuilder AddDatabase<TDb>(
        this WebApplicationBuilder builder, DatabaseNeed need = DatabaseNeed.Required)
        where TDb : ServiceDb
    {
        builder.Services.AddSingleton(CreateDataSource);
        builder.Services.AddPooledDbContextFactory<TDb>((services, options) => options
            .UseNpgsql(
                services.GetRequiredService<NpgsqlDataSource>(),
                npgsql =>
                    npgsql.MigrationsHistoryTable("migrations", services.GetRequiredService<ServiceIdentity>().Schema))
            .UseWeirConventions()

            // A test compares the model with the migrations, so that no start has to.
            .ConfigureWarnings(warnings => warnings.Ignore(RelationalEventId.PendingModelChangesWarning)));
        builder.Services.AddScoped(services => services.GetRequiredService<Migrator<TDb>>().CreateDbContext());
        builder.Services.AddScoped<ServiceDb>(services => services.GetRequiredService<TDb>());
        builder.Services.AddSingleton(services => ActivatorUtilities.CreateInstance<Migrator<TDb>>(services, need));
        builder.Services.AddHostedService(services => services.GetRequiredService<Migrator<TDb>>());
        builder.Services.AddHealthChecks().AddCheck<PostgresCheck>(
            "postgres",
            failureStatus: need == DatabaseNeed.Optional ? HealthStatus.Degraded : HealthStatus.Unhealthy,
            tags: need == DatabaseNeed.Survivable ? [Health.Survivable] : []);
        return builder;
    }

    /// <summary>Names tables and columns in snake_case, and stores typed ids as numbers.</summary>
    public static DbContextOptionsBuilder UseWeirConventions(this DbContextOptionsBuilder options) => options
        .UseSnakeCaseNamingConvention()
        .ReplaceService<IValueConverterSelector, TypedIdConverterSelector>();

    private static NpgsqlDataSource CreateDataSource(IServiceProvider services)
    {
        var service = services.GetRequiredService<ServiceIdentity>();
        var given = new NpgsqlConnectionStringBuilder(services.RequiredConnectionString("Postgres"));
        var source = new NpgsqlDataSourceBuilder(given.ConnectionString) { Name = service.Name };
        var connection = source.ConnectionStringBuilder;
        connection.ApplicationName ??= service.Name;
        connection.GssEncryptionMode = GssEncryptionMode.Disable;

        // Most statements here cost more to plan than to run, so their plans are kept. See also SqlText.PreferIndexes.
        if (!given.ShouldSerialize("Max Auto Prepare"))
        {
            connection.MaxAutoPrepare = 100;
        }

        // A reset would undo what the session's set-up has done.
        connection.NoResetOnClose = true;
        connection.SearchPath = null;
        var session = ActivatorUtilities.CreateInstance<SessionSetup>(services, connection.MaxAutoPrepare > 0);
        source.UsePhysicalConnectionInitializer(session.Apply, session.ApplyAsync);

        // After a failover, this is the longest that a connection stays with the old server.
        connection.ConnectionLifetime = 300;

        // Npgsql's default of 100 would let one replica take all of a default server's connections.
        if (!given.ShouldSerialize("Maximum Pool Size"))
        {
            connection.MaxPoolSize = 16;
        }

        return source.Build();
    }

    private sealed class PostgresCheck(NpgsqlDataSource source) : IHealthCheck
    {
        public async Task<HealthCheckResult> CheckHealthAsync(
            HealthCheckContext context, CancellationToken cancellationToken = default)
        {
            await using var ping = source.CreateCommand("SELECT 1");
            await ping.ExecuteScalarAsync(cancellationToken);
            return HealthCheckResult.Healthy();
        }
    }
}
