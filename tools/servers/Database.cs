using Npgsql;
using Weir.Contracts;

namespace Weir.Servers;

/// <summary>Creates Weir's database, with the roles and schemas of <c>deploy/roles.sql</c>.</summary>
public static class Database
{
    /// <summary>The name of a service's role, which is also its schema's.</summary>
    public static string RoleOf(string service) => service.Replace('-', '_');

    public static IReadOnlyDictionary<string, string> GenerateRolePasswords() =>
        ServiceNames.All.ToDictionary(service => service, _ => Secrets.Generate());

    public static async Task EnsureAsync(ServerAddresses servers, string name, CancellationToken cancellation)
    {
        await using (var server = NpgsqlDataSource.Create(servers.PostgresAsAdministrator("postgres")))
        {
            await using var find = server.CreateCommand("SELECT 1 FROM pg_database WHERE datname = $1");
            find.Parameters.AddWithValue(name);
            if (await find.ExecuteScalarAsync(cancellation) is null)
            {
                await using var create = server.CreateCommand($"CREATE DATABASE \"{name}\"");
                await create.ExecuteNonQueryAsync(cancellation);
            }
        }

        var passwords = servers.RolePasswords.Select(role => $"-c weir.{RoleOf(role.Key)}_password={role.Value}");
        var connection = new NpgsqlConnectionStringBuilder(servers.PostgresAsAdministrator(name)) { Options = string.Join(' ', passwords) };
        await using var database = NpgsqlDataSource.Create(connection);
        using var script = new StreamReader(typeof(Database).Assembly.GetManifestResourceStream("roles.sql")!);
        await using var roles = database.CreateCommand(await script.ReadToEndAsync(cancellation));
        await roles.ExecuteNonQueryAsync(cancellation);
    }
}
