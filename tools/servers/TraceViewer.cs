using System.Runtime.InteropServices;
using Weir.Servers.Docker;
using Weir.Servers.Processes;

namespace Weir.Servers;

/// <summary>
/// Describes how to run a trace viewer on loopback that receives OTLP over gRPC. It is Jaeger
/// if Docker answers, and otherwise the Aspire dashboard.
/// </summary>
public static class TraceViewer
{
    private const string AspireVersion = "13.6.5";

    private static readonly string DotnetRoot =
        Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));

    public static async Task<Launch> DescribeAsync(
        DataFolder folder, int pagePort, int otlpPort, Action<string> report, CancellationToken cancellation)
    {
        if (await DockerEngine.FindAsync(Programs.Find("docker"), cancellation) is { } engine)
        {
            report("Starting Jaeger...");
            return DescribeJaeger(engine, pagePort, otlpPort);
        }

        report("Starting the Aspire dashboard, which NuGet fetches the first time...");
        var tools = await FetchAspireAsync(folder, cancellation);
        return DescribeAspire(tools, pagePort, otlpPort);
    }

    private static Launch DescribeJaeger(DockerEngine engine, int pagePort, int otlpPort)
    {
        var container = $"weir-traces-{pagePort}";
        string[] command =
        [
            engine.Program, "run", "--rm", "--name", container,
            "--env", "JAEGER_LISTEN_HOST=0.0.0.0",
            "--publish", $"127.0.0.1:{pagePort}:16686",
            "--publish", $"127.0.0.1:{otlpPort}:4317",
            Images.Jaeger,
            "--set=extensions.jaeger_storage.backends.some_storage.memory.max_traces=10000",
        ];
        return engine.Attach(container, command);
    }

    private static Launch DescribeAspire(string tools, int pagePort, int otlpPort)
    {
        return new Launch([Path.Combine(tools, "Aspire.Dashboard")])
        {
            Environment = new Dictionary<string, string?>
            {
                ["DOTNET_ROOT"] = DotnetRoot,
                ["ASPNETCORE_CONTENTROOT"] = tools,
                ["ASPNETCORE_URLS"] = $"http://127.0.0.1:{pagePort}",
                ["ASPIRE_DASHBOARD_OTLP_ENDPOINT_URL"] = $"http://127.0.0.1:{otlpPort}",
                ["ASPIRE_DASHBOARD_UNSECURED_ALLOW_ANONYMOUS"] = "true",
                ["DASHBOARD__DEBUGSESSION__TELEMETRYOPTOUT"] = "true",
            },
        };
    }

    /// <summary>
    /// Downloads the dashboard and returns its folder. It restores an empty project, because a
    /// restore honours the user's NuGet feeds and asks no server for a version that is already
    /// cached.
    /// </summary>
    private static async Task<string> FetchAspireAsync(DataFolder folder, CancellationToken cancellation)
    {
        var system = OperatingSystem.IsMacOS() ? "osx" : "linux";
        var package = $"aspire.dashboard.sdk.{system}-{RuntimeInformation.OSArchitecture}".ToLowerInvariant();
        var project = Path.Combine(folder.CreateSubfolder("traces"), "dashboard.csproj");
        await File.WriteAllTextAsync(
            project,
            $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup><TargetFramework>net10.0</TargetFramework><NuGetAudit>false</NuGetAudit></PropertyGroup>
              <ItemGroup><PackageDownload Include="{package}" Version="[{AspireVersion}]" /></ItemGroup>
            </Project>
            """,
            cancellation);

        string[] dotnet =
            ["env", "DOTNET_CLI_TELEMETRY_OPTOUT=1", "DOTNET_NOLOGO=1", Path.Combine(DotnetRoot, "dotnet")];

        // The data folder may lie inside a repository, whose build settings must not apply.
        string[] restore =
        [
            .. dotnet, "restore", project, "--disable-build-servers",
            "-p:ImportDirectoryBuildProps=false", "-p:ImportDirectoryPackagesProps=false",
        ];
        await Programs.RunOrThrowAsync("fetch the Aspire dashboard", restore, cancellation);

        // This prints "global-packages: FOLDER".
        var listing = await Programs.RunAsync(
            [.. dotnet, "nuget", "locals", "global-packages", "--list"], cancellation);
        var packageCache = listing.Output.Split(": ", 2)[^1];
        return Path.Combine(packageCache, package, AspireVersion, "tools");
    }
}
