using System.Runtime.InteropServices;
using Weir.Contracts;
using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>
/// Finds the services and the simulator, which are installed beside the command, and says which
/// services a run needs.
/// </summary>
internal static class ServiceCatalog
{
    public const string Simulator = "simulator";

    // This is the dotnet that runs the command. PATH may have another one, or none if Weir is installed as a tool.
    private static readonly string Dotnet =
        Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));

    public static int IndexOf(string service) => ServiceNames.All.Index().Single(entry => entry.Item == service).Index;

    /// <summary>
    /// Spells a service's name as assemblies and settings do: <c>query-api</c> becomes
    /// <c>QueryApi</c>.
    /// </summary>
    public static string PascalName(string service) =>
        string.Concat(service.Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    public static string[] CommandOf(string program) => [Dotnet, AssemblyOf(program)];

    /// <summary>
    /// Returns every service, except that dedup-proxy runs only when it has a Mastodon server.
    /// </summary>
    public static IReadOnlyList<string> ServicesFor(UpOptions options, CallerEnvironment caller)
    {
        var services = ServiceNames.All.ToList();
        var hasMastodon = options.Mastodon is not null
            || options.Demo
            || caller.Has("Mastodon:Upstream")
            || caller.Has("Mastodon:Servers");
        if (!hasMastodon)
        {
            services.Remove(ServiceNames.DedupProxy);
        }

        return services;
    }

    public static void RequireInstalled(IEnumerable<string> programs)
    {
        foreach (var assembly in programs.Select(AssemblyOf))
        {
            if (!File.Exists(assembly))
            {
                throw new StartupException($"{assembly} is missing. Build or install Weir again.");
            }
        }
    }

    private static string AssemblyOf(string program) =>
        Path.Combine(AppContext.BaseDirectory, $"Weir.{PascalName(program)}.dll");
}
