using Weir.Servers.Processes;

namespace Weir.Servers.Private;

/// <summary>
/// Describes how to run the installed PostgreSQL on a data folder, and creates its files at the
/// first start.
/// </summary>
internal static class PrivatePostgres
{
    /// <summary>
    /// The signal that stops PostgreSQL at once. On SIGTERM it would wait for its clients to
    /// leave.
    /// </summary>
    public const Signal FastShutdown = Signal.Interrupt;

    private const string User = "postgres";

    /// <summary>
    /// Returns the major version that wrote the folder's database, or null if there is none
    /// yet.
    /// </summary>
    public static string? VersionOfData(DataFolder folder)
    {
        var path = Path.Combine(folder.Root, "postgres", "data", "PG_VERSION");
        return File.Exists(path) ? File.ReadAllText(path).Trim() : null;
    }

    public static Launch Describe(string programs, ServerSetOptions options, string password)
    {
        var home = options.Folder.CreateSubfolder("postgres");
        var access = AccessTo(home);
        string[] command =
        [
            .. access.CommandPrefix, Path.Combine(programs, "postgres"),
            "-D", $"{access.HomePath}/data",
            "-c", $"port={options.Ports.Postgres}",
            "-c", "listen_addresses=127.0.0.1",
            "-c", "unix_socket_directories=",
            .. options.PostgresTuning(),
        ];
        return new Launch(command)
        {
            StopSignal = FastShutdown,
            Prepare = cancellation => PrepareAsync(programs, home, password, cancellation),
        };
    }

    private static HomeAccess AccessTo(string home)
    {
        if (!Environment.IsPrivilegedProcess)
        {
            return new HomeAccess(CommandPrefix: [], HomePath: home);
        }

        // PostgreSQL refuses to run as root, and its own user may be unable to enter a parent folder such
        // as /root. So root opens the folder as descriptor 9, and PostgreSQL reaches it through that
        // descriptor. No permission has to change.
        var script = $"cd / && exec setpriv --reuid={User} --regid={User} --init-groups \"$@\" 9<\"$0\"";
        return new HomeAccess(CommandPrefix: ["/bin/sh", "-c", script, home], HomePath: "/proc/self/fd/9");
    }

    private static async Task PrepareAsync(
        string programs, string home, string password, CancellationToken cancellation)
    {
        var data = Path.Combine(home, "data");
        var passwordFile = Path.Combine(home, "password");
        var isNew = !Directory.Exists(data);
        if (isNew)
        {
            Secrets.Write(passwordFile, password);
        }

        // This runs at every start, because root may have copied or restored the folder since the last one.
        if (Environment.IsPrivilegedProcess)
        {
            await Programs.RunOrThrowAsync(
                $"give {home} to the user {User}", ["chown", "-R", $"{User}:{User}", home], cancellation);
        }

        if (isNew)
        {
            await InitializeAsync(programs, home, cancellation);
            File.Delete(passwordFile);
        }
    }

    // The files are created under a temporary name, so that an interrupted first start leaves nothing
    // that looks like a database.
    private static async Task InitializeAsync(string programs, string home, CancellationToken cancellation)
    {
        var temporary = Path.Combine(home, "data.new");
        if (Directory.Exists(temporary))
        {
            Directory.Delete(temporary, recursive: true);
        }

        var access = AccessTo(home);
        string[] command =
        [
            .. access.CommandPrefix, Path.Combine(programs, "initdb"),
            "-D", $"{access.HomePath}/data.new",
            $"--username={User}",
            $"--pwfile={access.HomePath}/password",
            "--auth=scram-sha-256",
            "--encoding=UTF8",
            OperatingSystem.IsLinux() ? "--locale=C.UTF-8" : "--locale=en_US.UTF-8",
        ];
        await Programs.RunOrThrowAsync($"create PostgreSQL's files in {home}", command, cancellation);
        Directory.Move(temporary, Path.Combine(home, "data"));
    }

    /// <summary>
    /// How to run a PostgreSQL program as the owner of its folder, and the path under which the
    /// program sees that folder.
    /// </summary>
    private sealed record HomeAccess(string[] CommandPrefix, string HomePath);
}
