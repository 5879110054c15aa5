using System.Net.Http.Headers;
using System.Text;
using Npgsql;

namespace Weir.Servers;

/// <summary>How to reach the three servers as their administrator, and from that, as each service.</summary>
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

    public string PostgresAs(string service, string database = DefaultName) => new NpgsqlConnectionStringBuilder(Postgres)
    {
        Database = database,
        Username = Servers.Database.RoleOf(service),
        Password = RolePasswords[service],
    }.ConnectionString;

    public Uri RabbitMqAt(string virtualHost = DefaultName) => new(RabbitMq, virtualHost);

    /// <summary>A client for RabbitMQ's management API, signed in.</summary>
    public HttpClient CreateManagementClient() => new(new SocketsHttpHandler { UseProxy = false })
    {
        BaseAddress = RabbitMqManagement,
        DefaultRequestHeaders =
        {
            Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(RabbitMq.UserInfo))),
        },
    };
}
