using Weir.Servers.Processes;

namespace Weir.Servers;

/// <summary>
/// Says where a <see cref="ServerSet"/> keeps its data and listens, and how it is tuned.
/// </summary>
public sealed record ServerSetOptions(DataFolder Folder, ServerPorts Ports)
{
    /// <summary>How many numbered databases Redis has. Tests take one each.</summary>
    public const int RedisDatabases = 128;

    /// <summary>
    /// Whether PostgreSQL waits for the disk. If not, its data survives a killed process but
    /// not a power cut.
    /// </summary>
    public bool Durable { get; init; } = true;

    /// <summary>Receives what the user should be told, such as that packages are being installed.</summary>
    public Action<string> Report { get; init; } = _ => { };

    /// <summary>The kind that a new folder must get. Null means Docker if that works, and else private.</summary>
    public ServerKind? RequiredKind { get; init; } = ServerKinds.Required();

    internal string? DockerProgram { get; init; } = Programs.Find("docker");

    /// <summary>
    /// Returns the tuning arguments for <c>postgres</c>, whether or not it runs in Docker.
    /// </summary>
    public IEnumerable<string> PostgresTuning()
    {
        List<string> settings =
        [
            "max_connections=400",
            "shared_buffers=256MB",
            "default_toast_compression=lz4",

            // The services get these from deploy/roles.sql. The administrator, who runs the baselines of the
            // benchmarks, has them too.
            "work_mem=16MB",
            "jit=off",
            "random_page_cost=1.1",
        ];
        if (!Durable)
        {
            settings.AddRange("fsync=off", "full_page_writes=off");
        }

        return settings.SelectMany(setting => new[] { "-c", setting });
    }
}
