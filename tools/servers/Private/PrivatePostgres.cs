using Weir.Servers.Processes;

namespace Weir.Servers.Private;

internal static class PrivatePostgres
{
    /// <summary>On SIGTERM, PostgreSQL waits for its clients to leave.</summary>
    public const Signal FastShutdown = Signal.Interrupt;

    private const string User = "postgres";

    public static string? VersionOfData(DataFolder folder)
    {
        var path = Path.Combine(folder.Root, "postgres", "data", "PG_VERSION");
        return File.Exists(path) ? File.ReadAllText(path).Trim() : null;
    }

    public static Launch Describe(string programs, ServerSetOptions options, string password)
    {
        var home = options.Folder.CreateSubfolder("postgres");
        var (asOwner, seenHome) = Enter(home);
        return new Launch(
        [
            .. asOwner, Path.Combine(programs, "postgres"), "-D", $"{seenHome}/data", "-c", $"port={options.Ports.Postgres}",
            "-c", "listen_addresses=127.0.0.1", "-c", "unix_socket_directories=", .. options.PostgresTuning(),
        ])
        {
            StopSignal = FastShutdown,
            Prepare = cancellation => PrepareAsync(programs, home, password, cancellation),
        };
    }

    // PostgreSQL refuses root, and its own user may be unable to traverse the folder's parents (/root, say).
    // So root opens the folder, and PostgreSQL reaches it through that descriptor, with no permission changed anywhere.
    private static (string[] AsOwner, string SeenHome) Enter(string home) => Environment.IsPrivilegedProcess
        ? (["/bin/sh", "-c", $"cd / && exec setpriv --reuid={User} --regid={User} --init-groups \"$@\" 9<\"$0\"", home], "/proc/self/fd/9")
        : ([], home);

    private static async Task PrepareAsync(string programs, string home, string password, CancellationToken cancellation)
    {
        var data = Path.Combine(home, "data");
        var passwordFile = Path.Combine(home, "password");
        var isNew = !Directory.Exists(data);
        if (isNew)
        {
            Secrets.Write(passwordFile, password);
        }

        // Also for a folder that was copied or restored as root.
        if (Environment.IsPrivilegedProcess)
        {
            await Programs.RequireAsync($"give {home} to the user {User}", ["chown", "-R", $"{User}:{User}", home], cancellation);
        }

        if (isNew)
        {
            await InitializeAsync(programs, home, cancellation);
            File.Delete(passwordFile);
        }
    }

    // Made under another name, so that an interrupted first start leaves nothing that looks like a database.
    private static async Task InitializeAsync(string programs, string home, CancellationToken cancellation)
    {
        var draft = Path.Combine(home, "data.new");
        if (Directory.Exists(draft))
        {
            Directory.Delete(draft, recursive: true);
        }

        var (asOwner, seenHome) = Enter(home);
        string[] command =
        [
            .. asOwner, Path.Combine(programs, "initdb"), "-D", $"{seenHome}/data.new", $"--username={User}",
            $"--pwfile={seenHome}/password", "--auth=scram-sha-256", "--encoding=UTF8",
            OperatingSystem.IsLinux() ? "--locale=C.UTF-8" : "--locale=en_US.UTF-8",
        ];
        await Programs.RequireAsync($"create PostgreSQL's files in {home}", command, cancellation);
        Directory.Move(draft, Path.Combine(home, "data"));
    }
}
