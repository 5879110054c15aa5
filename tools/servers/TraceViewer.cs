using System.Runtime.InteropServices;
using Weir.Servers.Docker;
using Weir.Servers.Processes;

namespace Weir.Servers;

/// <summary>A page of traces on loopback, fed by OTLP over gRPC: Jaeger where Docker answers, and else the Aspire dashboard.</summary>
public static class TraceViewer
{
    private const string AspireVersion = "13.6.5";

    private static readonly string DotnetRoot = Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "../../.."));

    public static async Task<Launch> DescribeAsync(
        DataFolder folder, int pagePort, int otlpPort, Action<string> report, CancellationToken cancellation)
    {
        if (await DockerEngine.FindAsync(cancellation) is { } engine)
        {
            report("Starting Jaeger...");
            var container = $"weir-traces-{pagePort}";
            return new Launch(
            [
                engine.Program, "run", "--rm", "--name", container, "--env", "JAEGER_LISTEN_HOST=0.0.0.0",
                "--publish", $"127.0.0.1:{pagePort}:16686", "--publish", $"127.0.0.1:{otlpPort}:4317", Images.Jaeger,
            ])
            {
                Prepare = token => Programs.RunAsync([engine.Program, "rm", "--force", container], token),
            };
        }

        report("Starting the Aspire dashboard, which NuGet fetches the first time...");
        var tools = await FetchAspireAsync(folder, cancellation);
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

    // A restore honours the user's own feeds and cache, and asks no server for a version that it already has.
    private static async Task<string> FetchAspireAsync(DataFolder folder, CancellationToken cancellation)
    {
        var platform = $"{(OperatingSystem.IsMacOS() ? "osx" : "linux")}-{RuntimeInformation.OSArchitecture}".ToLowerInvariant();
        var package = $"aspire.dashboard.sdk.{platform}";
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

        string[] dotnet = ["env", "DOTNET_CLI_TELEMETRY_OPTOUT=1", "DOTNET_NOLOGO=1", Path.Combine(DotnetRoot, "dotnet")];
        string[] alone = ["--disable-build-servers", "-p:ImportDirectoryBuildProps=false", "-p:ImportDirectoryPackagesProps=false"];
        await Programs.RequireAsync("fetch the Aspire dashboard", [.. dotnet, "restore", project, .. alone], cancellation);
        var (_, cache) = await Programs.RunAsync([.. dotnet, "nuget", "locals", "global-packages", "--list"], cancellation);
        return Path.Combine(cache.Split(": ", 2)[^1], package, AspireVersion, "tools");
    }
}
