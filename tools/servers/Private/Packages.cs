using Weir.Servers.Processes;

namespace Weir.Servers.Private;

/// <summary>Installs missing servers on Debian and its relatives, and names the command everywhere else.</summary>
internal static class Packages
{
    private static readonly string[] Managers = ["apt-get", "dnf", "pacman", "brew"];

    public static async Task InstallAsync(IReadOnlyList<string> packages, Action<string> report, CancellationToken cancellation)
    {
        var names = string.Join(", ", packages);
        var manager = Managers.FirstOrDefault(program => Programs.Find(program) is not null);
        if (manager != "apt-get" || await ElevationAsync(cancellation) is not { } asRoot)
        {
            throw new StartupException($"No Docker engine answers, and these are not installed: {names}. {Advice(manager, packages)}");
        }

        report($"Installing the missing Debian packages with apt-get: {names}.");
        string[] apt = [.. asRoot, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q", "-y", "-o", "DPkg::Lock::Timeout=300"];
        // One unreachable source fails the update, yet the install may well succeed; if not, its error is the one to show.
        await Programs.RunAsync([.. apt, "update"], cancellation);
        await Programs.RequireAsync($"install {names}", [.. apt, "install", "--no-install-recommends", .. packages], cancellation);
    }

    private static string Advice(string? manager, IReadOnlyList<string> packages) => manager switch
    {
        "apt-get" => $"Run: sudo apt-get install {string.Join(' ', packages)}",
        "dnf" => "Run: sudo dnf install postgresql-server rabbitmq-server redis",
        "pacman" => "Run: sudo pacman -S postgresql rabbitmq valkey",
        "brew" => "Run: brew install postgresql@17 rabbitmq redis",
        _ => "Install them, or start Docker.",
    };

    /// <summary>What to put before a command to run it as root, or null if there is no way.</summary>
    private static async Task<string[]?> ElevationAsync(CancellationToken cancellation)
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
        string[] prefix = Console.IsInputRedirected ? [sudo, "-n"] : [sudo, "-p", "Password for %u, to install Weir's servers: "];
        return (await Programs.RunAsync([.. prefix, "true"], cancellation)).ExitCode == 0 ? prefix : null;
    }
}
