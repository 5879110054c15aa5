using Weir.Servers.Processes;

namespace Weir.Servers.Private;

/// <summary>
/// Installs missing servers with apt-get. On a system without it, or without root, it tells the
/// user which command to run.
/// </summary>
internal static class Packages
{
    private static readonly string[] Managers = ["apt-get", "dnf", "pacman", "brew"];

    public static async Task InstallAsync(
        IReadOnlyList<string> packages, Action<string> report, CancellationToken cancellation)
    {
        var names = string.Join(", ", packages);
        var manager = Managers.FirstOrDefault(program => Programs.Find(program) is not null);
        var asRoot = manager == "apt-get" ? await FindRootPrefixAsync(cancellation) : null;
        if (asRoot is null)
        {
            throw new StartupException(
                $"Without Docker, Weir needs these, which are not installed: {names}. {Advice(manager, packages)}");
        }

        report($"Installing the missing Debian packages with apt-get: {names}.");
        string[] apt =
        [
            .. asRoot, "env", "DEBIAN_FRONTEND=noninteractive",
            "apt-get", "-q", "-y", "-o", "DPkg::Lock::Timeout=300",
        ];

        // One unreachable source fails the update, but the install may still succeed. So only a failure of
        // the install is reported.
        await Programs.RunAsync([.. apt, "update"], cancellation);
        await Programs.RunOrThrowAsync(
            $"install {names}", [.. apt, "install", "--no-install-recommends", .. packages], cancellation);
    }

    private static string Advice(string? manager, IReadOnlyList<string> packages) => manager switch
    {
        "apt-get" => $"Run: sudo apt-get install {string.Join(' ', packages)}",
        "dnf" => "Run: sudo dnf install postgresql-server rabbitmq-server redis",
        "pacman" => "Run: sudo pacman -S postgresql rabbitmq valkey",
        "brew" => "Run: brew install postgresql@17 rabbitmq redis",
        _ => "Install them, or start Docker.",
    };

    /// <summary>
    /// Returns what to put before a command to run it as root, or null if that is not possible.
    /// </summary>
    private static async Task<string[]?> FindRootPrefixAsync(CancellationToken cancellation)
    {
        if (Environment.IsPrivilegedProcess)
        {
            return [];
        }

        if (Programs.Find("sudo") is not { } sudo)
        {
            return null;
        }

        // With a person at the terminal, sudo may ask for their password.
        string[] prefix = Console.IsInputRedirected
            ? [sudo, "-n"]
            : [sudo, "-p", "Password for %u, to install Weir's servers: "];
        var trial = await Programs.RunAsync([.. prefix, "true"], cancellation);
        return trial.ExitCode == 0 ? prefix : null;
    }
}
