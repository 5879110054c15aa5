using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.Deployment.Tests;

/// <summary>The installed PgBouncer in transaction mode, with its defaults for start-up options and prepared statements.</summary>
internal sealed class PgBouncer : IAsyncDisposable
{
    private static readonly string? Program = Programs.Find("pgbouncer", "/usr/sbin");

    private readonly ScratchFolder _scratch = new();
    private ManagedProcess? _process;

    public static bool IsInstalled => Program is not null;

    public int Port { get; } = FreePorts.Next();

    /// <summary>Skips the test if PgBouncer is not installed.</summary>
    /// <param name="passwords">By role.</param>
    /// <param name="settings">More lines for <c>pgbouncer.ini</c>.</param>
    public static async Task<PgBouncer> StartAsync(int postgresPort, IReadOnlyDictionary<string, string> passwords, string settings = "")
    {
        if (Program is null)
        {
            throw new IgnoreException("pgbouncer is not installed.");
        }

        var pooler = new PgBouncer();
        var scratch = pooler._scratch;
        await File.WriteAllLinesAsync(scratch["users"], passwords.Select(user => $"\"{user.Key}\" \"{user.Value}\""));
        await File.WriteAllTextAsync(scratch["pgbouncer.ini"], $"""
            [databases]
            * = host=127.0.0.1 port={postgresPort}

            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {pooler.Port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {scratch["users"]}
            pool_mode = transaction
            ; Each transaction gets another session than the one before, so nothing can depend on staying in one.
            server_round_robin = 1
            {settings}

            """);

        // PgBouncer refuses to run as root.
        string[] user = Environment.IsPrivilegedProcess ? ["--user=nobody"] : [];
        if (Environment.IsPrivilegedProcess)
        {
            await Tool.RunAsync("chown", ["-R", "nobody", scratch.Path]);
        }

        var folder = new DataFolder(scratch["data"]);
        folder.Create();
        var launch = new Launch([Program, .. user, scratch["pgbouncer.ini"]]) { StopSignal = Signal.Kill };
        pooler._process = new ManagedProcess("pgbouncer", folder, launch, _ => Task.FromResult(pooler.HasLogged("process up")));
        await pooler._process.StartAsync();
        return pooler;
    }

    public bool HasLogged(string text) => File.Exists(_process?.LogPath) && File.ReadAllText(_process.LogPath).Contains(text);

    public async ValueTask DisposeAsync()
    {
        await (_process?.StopAsync() ?? Task.CompletedTask);
        _scratch.Dispose();
    }
}
