using k8s;
using k8s.Models;

namespace Weir.Deployment.Tests;

/// <summary>The <c>weir</c> command, as it was built.</summary>
internal static class Command
{
    public static string Configuration { get; } = new DirectoryInfo(AppContext.BaseDirectory).Name;

    public static string Assembly { get; } = Path.Combine(Repository.Root, "artifacts", "bin", "Weir.Cli", Configuration, "Weir.Cli.dll");

    public static Task<string> RunAsync(params string[] arguments) => Tool.RunAsync("dotnet", [Assembly, .. arguments]);

    public static async Task<V1Secret> SecretAsync() => KubernetesYaml.Deserialize<V1Secret>(await RunAsync("secrets"), strict: true);
}
