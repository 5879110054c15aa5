using System.Text.RegularExpressions;
using Weir.Servers;
using Weir.Servers.Processes;

namespace Weir.Deployment.Tests;

/// <summary>The example of <c>docs/events.md</c>, built outside the checkout from the packed <c>Weir.Consumers</c>.</summary>
internal sealed partial class OutsideProgram : IAsyncDisposable
{
    private readonly ScratchFolder _scratch = new();
    private ManagedProcess? _process;

    public string Output => File.Exists(_process?.LogPath) ? File.ReadAllText(_process.LogPath) : "";

    public static async Task<OutsideProgram> BuildAsync()
    {
        var program = new OutsideProgram();
        try
        {
            await program.PackAndBuildAsync();
            return program;
        }
        catch
        {
            await program.DisposeAsync();
            throw;
        }
    }

    /// <summary>Returns once the program's queue is bound.</summary>
    public Task StartAsync(Uri broker)
    {
        var folder = new DataFolder(_scratch["data"]);
        folder.Create();
        var launch = new Launch(["dotnet", _scratch["out/app.dll"]])
        {
            Environment = new Dictionary<string, string?> { ["WEIR_BROKER"] = broker.AbsoluteUri },
            StartTimeout = Eventually.DefaultLimit,
        };
        _process = new ManagedProcess("app", folder, launch, _ => Task.FromResult(Output.Contains("Bus started")));
        return _process.StartAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await (_process?.StopAsync() ?? Task.CompletedTask);
        _scratch.Dispose();
    }

    [GeneratedRegex("^```csharp\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex CSharpBlock();

    private static Task<string> DotnetAsync(params string[] arguments) =>
        Tool.RunAsync("dotnet", [.. arguments, "--disable-build-servers"], Repository.Root);

    private async Task PackAndBuildAsync()
    {
        // No cache can hold an older package of this version.
        var version = $"0.0.0-test{Fresh.Name()}";
        foreach (var project in new[] { "contracts", "contracts/consumers" })
        {
            await DotnetAsync(
                "pack", project, "--no-build", "--configuration", Command.Configuration,
                "--output", _scratch["packages"], $"-p:PackageVersion={version}");
        }

        var cache = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        var manual = await File.ReadAllTextAsync(Path.Combine(Repository.Root, "docs", "events.md"));
        Directory.CreateDirectory(_scratch["app"]);
        await File.WriteAllTextAsync(_scratch["app/Program.cs"], CSharpBlock().Match(manual).Groups[1].Value);
        await File.WriteAllTextAsync(_scratch["app/app.csproj"], $"""
            <Project Sdk="Microsoft.NET.Sdk.Web">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <RestoreAdditionalProjectSources>{_scratch["packages"]}</RestoreAdditionalProjectSources>
                <RestoreAdditionalProjectFallbackFolders>{cache}</RestoreAdditionalProjectFallbackFolders>
                <RestorePackagesPath>{_scratch["cache"]}</RestorePackagesPath>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="Weir.Consumers" Version="{version}" /></ItemGroup>
            </Project>
            """);
        await DotnetAsync("build", _scratch["app"], "--output", _scratch["out"], "-p:RunAnalyzers=false");
    }
}
