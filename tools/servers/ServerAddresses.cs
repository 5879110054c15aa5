using System.Net.Http.Headers;
using System.Text;
using Npgsql;

namespace Weir.Servers;

/// <summary>
/// The administrator's connection details for PostgreSQL, RabbitMQ and Redis, and each
/// service's database password.
/// </summary>
public sealed record ServerAddresses(
    string Postgres,
    Uri RabbitMq,
    Uri RabbitMqManagement,
    string Redis,
    IReadOnlyDictionary<string, string> RolePasswords)
{
    public const string DefaultName = "weir";

    public string PostgresAsAdministrator(string database = DefaultName) =>
        new NpgsqlConnectionStringBuilder(Postgres) { Database = database, Pooling = false }.ConnectionString;

    /// <summary>Returns the connection string for a service's own role.</summary>
    public string PostgresAs(string service, string database = DefaultName)
    {
        var connection = new NpgsqlConnectionStringBuilder(Postgres)
        {
            Database = database,
            Username = Database.RoleOf(service),
            Password = RolePasswords[service],
        };
        return connection.ConnectionString;
    }

    public Uri RabbitMqAt(string virtualHost = DefaultName) => new(RabbitMq, virtualHost);

    /// <summary>Creates a client that is signed in to RabbitMQ's management API.</summary>
    public HttpClient CreateManagementClient()
    {
        var credentials = Convert.ToBase64String(Encoding.UTF8.GetBytes(RabbitMq.UserInfo));
        return new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            BaseAddress = RabbitMqManagement,
            DefaultRequestHeaders = { Authorization = new AuthenticationHeaderValue("Basic", credentials) },
        };
    }
}
