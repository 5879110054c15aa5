using System.Text.Json;
using System.Text.Json.Serialization;

namespace Weir.Servers;

/// <summary>What must stay the same for as long as a data folder lives: who wrote its files, and the passwords inside them.</summary>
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

    public static ServerIdentity Generate(ServerKind kind) =>
        new(kind, Secrets.Generate(), Secrets.Generate(), Secrets.Generate(), Database.GenerateRolePasswords());

    public static ServerIdentity? Load(DataFolder folder)
    {
        var path = PathIn(folder);
        try
        {
            return File.Exists(path) ? JsonSerializer.Deserialize<ServerIdentity>(File.ReadAllText(path), Json) : null;
        }
        catch (JsonException error)
        {
            throw new StartupException($"{path}, which holds the servers' passwords, is damaged: {error.Message}");
        }
    }

    public void Save(DataFolder folder) => Secrets.Write(PathIn(folder), JsonSerializer.Serialize(this, Json));

    public ServerAddresses At(ServerPorts ports) => new(
        $"Host=127.0.0.1;Port={ports.Postgres};Username=postgres;Password={PostgresPassword}",
        new Uri($"amqp://weir:{RabbitMqPassword}@127.0.0.1:{ports.RabbitMq}/"),
        new Uri($"http://127.0.0.1:{ports.RabbitMqManagement}/"),
        $"127.0.0.1:{ports.Redis},password={RedisPassword}",
        RolePasswords);

    private static string PathIn(DataFolder folder) => Path.Combine(folder.Root, "servers.json");
}
