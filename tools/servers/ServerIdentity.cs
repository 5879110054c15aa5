using System.Text.Json;
using System.Text.Json.Serialization;

namespace Weir.Servers;

/// <summary>
/// The contents of <c>servers.json</c>: the kind of servers that wrote a data folder, and their
/// passwords. The servers' own files depend on both, so neither may change.
/// </summary>
internal sealed record ServerIdentity(
    ServerKind Kind,
    string PostgresPassword,
    string RabbitMqPassword,
    string RedisPassword,
    IReadOnlyDictionary<string, string> RolePasswords)
{
    private static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        Converters = { new JsonStringEnumConverter() },
    };

    public static ServerIdentity Generate(ServerKind kind) => new(
        kind,
        PostgresPassword: Secrets.Generate(),
        RabbitMqPassword: Secrets.Generate(),
        RedisPassword: Secrets.Generate(),
        RolePasswords: Database.GenerateRolePasswords());

    /// <summary>Returns null if no servers have run in the folder yet.</summary>
    public static ServerIdentity? Load(DataFolder folder)
    {
        var path = PathIn(folder);
        if (!File.Exists(path))
        {
            return null;
        }

        try
        {
            return JsonSerializer.Deserialize<ServerIdentity>(File.ReadAllText(path), Json);
        }
        catch (JsonException error)
        {
            throw new StartupException($"{path}, which holds the servers' passwords, is damaged: {error.Message}");
        }
    }

    public void Save(DataFolder folder) => Secrets.Write(PathIn(folder), JsonSerializer.Serialize(this, Json));

    public ServerAddresses AddressesAt(ServerPorts ports) => new(
        $"Host=127.0.0.1;Port={ports.Postgres};Username=postgres;Password={PostgresPassword}",
        new Uri($"amqp://weir:{RabbitMqPassword}@127.0.0.1:{ports.RabbitMq}/"),
        new Uri($"http://127.0.0.1:{ports.RabbitMqManagement}/"),
        $"127.0.0.1:{ports.Redis},password={RedisPassword}",
        RolePasswords);

    private static string PathIn(DataFolder folder) => Path.Combine(folder.Root, "servers.json");
}
