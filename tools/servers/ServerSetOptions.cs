namespace Weir.Servers;

public sealed record ServerSetOptions(DataFolder Folder, ServerPorts Ports)
{
    /// <summary>How many numbered databases Redis has. Tests take one each.</summary>
    public const int RedisDatabases = 128;

    /// <summary>False spares PostgreSQL its waits for the disk. The data still survives a killed process, but not a power cut.</summary>
    public bool Durable { get; init; } = true;

    /// <summary>Receives what the user should be told, such as that packages are being installed.</summary>
    public Action<string> Report { get; init; } = _ => { };

    /// <summary>Arguments for <c>postgres</c>, wherever it runs.</summary>
    public IEnumerable<string> PostgresTuning() => Durable ? PostgresArguments() : PostgresArguments("fsync=off", "full_page_writes=off");

    // Compiling a query takes longer than any of Weir's runs, and the default page cost is that of a spinning disk.
    private static IEnumerable<string> PostgresArguments(params string[] more) =>
        ((string[])
        [
            "max_connections=400", "shared_buffers=256MB", "work_mem=16MB", "jit=off", "random_page_cost=1.1",
            "default_toast_compression=lz4", .. more,
        ]).SelectMany(setting => new[] { "-c", setting });
}
