using System.Runtime.InteropServices;
using Weir.Contracts;
using Weir.Servers;

namespace Weir.Cli.Up;

/// <summary>The programs that lie beside the command, and which of them a run needs.</summary>
internal static class ServiceCatalog
{
    public const string Simulator = "simulator";

    // The command may itself have been started as a tool's shim, and PATH may have no dotnet, or another.
    private static readonly string Dotnet = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"));

    public static int IndexOf(string service) => ServiceNames.All.Index().Single(entry => entry.Item == service).Index;

    /// <summary>For example <c>query-api</c> gives <c>QueryApi</c>, as assemblies and settings spell it.</summary>
    public static string PascalName(string service) =>
        string.Concat(service.Split('-').Select(word => char.ToUpperInvariant(word[0]) + word[1..]));

    public static string[] CommandOf(string program) => [Dotnet, AssemblyOf(program)];

    public static IReadOnlyList<string> ServicesFor(UpOptions options, CallerSettings caller) =>
    [
        .. ServiceNames.All
            .Where(service => service != ServiceNames.DedupProxy || options.Mastodon is not null || options.Demo
                || caller.Has("Mastodon:Upstream")),
    ];

    public static void RequireInstalled(IEnumerable<string> programs)
    {
        if (programs.Select(AssemblyOf).FirstOrDefault(assembly => !File.Exists(assembly)) is { } missing)
        {
            throw new StartupException($"{missing} is missing. Build or install Weir again.");
        }
    }

    private static string AssemblyOf(string program) => Path.Combine(AppContext.BaseDirectory, $"Weir.{PascalName(program)}.dll");
}
