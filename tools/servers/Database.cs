using Npgsql;
using Weir.Contracts;

namespace Weir.Servers;

/// <summary>Creates Weir's database, with the roles and schemas of <c>deploy/roles.sql</c>.</summary>
public static class Database
{
    /// <summary>
    /// Returns the name of a service's PostgreSQL role. Its schema has the same name.
    /// </summary>
    public static string RoleOf(string service) => service.Replace('-', '_');

    public static IReadOnlyDictionary<string, string> GenerateRolePasswords() =>
        ServiceNames.All.ToDictionary(service => service, _ => Secrets.Generate());

    /// <summary>
    /// Creates the database if it is missing, then creates or updates its roles and schemas.
    /// </summary>
    public static async Task EnsureAsync(ServerAddresses servers, string name, CancellationToken cancellation)
    {
        await CreateIfMissingAsync(servers, name, cancellation);
        await RunRolesScriptAsync(servers, name, cancellation);
    }

    private static async Task CreateIfMissingAsync(ServerAddresses servers, string name, CancellationToken cancellation)
    {
        await using var server = NpgsqlDataSource.Create(servers.PostgresAsAdministrator("postgres"));
        await using var find = server.CreateCommand("SELECT 1 FROM pg_database WHERE datname = $1");
        find.Parameters.AddWithValue(name);
        if (await find.ExecuteScalarAsync(cancellation) is null)
        {
            await using var create = server.CreateCommand($"CREATE DATABASE \"{name}\"");
            await create.ExecuteNonQueryAsync(cancellation);
        }
    }

    private static async Task RunRolesScriptAsync(ServerAddresses servers, string name, CancellationToken cancellation)
    {
        // The script reads each role's password from a session setting.
        var passwordSettings = servers.RolePasswords
            .Select(role => $"-c weir.{RoleOf(role.Key)}_password={role.Value}");
        var connection = new NpgsqlConnectionStringBuilder(servers.PostgresAsAdministrator(name))
        {
            Options = string.Join(' ', passwordSettings),
        };

        using var script = new StreamReader(typeof(Database).Assembly.GetManifestResourceStream("roles.sql")!);
        await using var database = NpgsqlDataSource.Create(connection);
        await using var command = database.CreateCommand(await script.ReadToEndAsync(cancellation));
        await command.ExecuteNonQueryAsync(cancellation);
    }
}
