using System.Text.Json;
using System.Text.Json.Serialization;
using Weir.Servers.Docker;
using Weir.Servers.Private;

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
    IReadOnlyDictionary<string, string> RolePasswords,
    DockerStorage? Docker = null)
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
        RolePasswords: Database.GenerateRolePasswords(),
        Docker: kind == ServerKind.Docker ? DockerStorage.Generate() : null);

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
            var identity = JsonSerializer.Deserialize<ServerIdentity>(File.ReadAllText(path), Json);
            return identity is { Kind: ServerKind.Docker, Docker: null } && HasNeverStarted(folder) ? null : identity;
        }
        catch (JsonException error)
        {
            throw new StartupException($"{path}, which holds the servers' passwords, is damaged: {error.Message}");
        }
    }

    /// <summary>
    /// Clears a folder that has a <c>servers.json</c> though <see cref="Load"/> finds that no servers have run in it.
    /// The subfolders hold other passwords. They are only renamed, because a container's user may own their files.
    /// </summary>
    public static void SetFailedStartAside(DataFolder folder)
    {
        if (!File.Exists(PathIn(folder)) || Load(folder) is not null)
        {
            return;
        }

        var suffix = $".failed-{DateTime.UtcNow:yyyyMMdd-HHmmss}";
        foreach (var path in ServerSet.Names.Select(name => Path.Combine(folder.Root, name)).Where(Directory.Exists))
        {
            Directory.Move(path, path + suffix);
        }

        File.Move(PathIn(folder), PathIn(folder) + suffix);
    }

    public void Save(DataFolder folder) => Secrets.Write(PathIn(folder), JsonSerializer.Serialize(this, Json));

    public ServerAddresses AddressesAt(ServerPorts ports) => new(
        $"Host=127.0.0.1;Port={ports.Postgres};Username=postgres;Password={PostgresPassword}",
        new Uri($"amqp://weir:{RabbitMqPassword}@127.0.0.1:{ports.RabbitMq}/"),
        new Uri($"http://127.0.0.1:{ports.RabbitMqManagement}/"),
        $"127.0.0.1:{ports.Redis},password={RedisPassword}",
        RolePasswords);

    /// <summary>
    /// Release 1.0 marked a folder as Docker's before the first start, which then often failed. The service key is
    /// written only once the servers have started.
    /// </summary>
    private static bool HasNeverStarted(DataFolder folder) =>
        !File.Exists(folder.ServiceKeyFile) && PrivatePostgres.VersionOfData(folder) is null;

    private static string PathIn(DataFolder folder) => Path.Combine(folder.Root, "servers.json");
}
