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

    /// <summary>
    /// Returns the tuning arguments for <c>postgres</c>, whether or not it runs in Docker.
    /// </summary>
    public IEnumerable<string> PostgresTuning()
    {
        List<string> settings =
        [
            "max_connections=400",
            "shared_buffers=256MB",
            "work_mem=16MB",

            // Compiling one of Weir's queries takes longer than running it.
            "jit=off",

            // The default cost is that of a spinning disk.
            "random_page_cost=1.1",
            "default_toast_compression=lz4",
        ];
        if (!Durable)
        {
            settings.AddRange("fsync=off", "full_page_writes=off");
        }

        return settings.SelectMany(setting => new[] { "-c", setting });
    }
}
