using System.Diagnostics;
using Weir.Contracts;
using Weir.Servers.Processes;
using Weir.TestSupport;

namespace Weir.Bench;

/// <summary>
/// Measures how soon <c>weir up --demo</c> shows a ranking on an empty data folder, and how much CPU and memory the six
/// services have taken. It does so for the checkout's build, and for the precompiled one that the image and the tool
/// package hold.
/// </summary>
internal sealed class StartBenchmark : IBenchmark
{
    private const int TargetMebibytes = 250;

    private static readonly TimeSpan TargetTime = TimeSpan.FromSeconds(25);
    private static readonly TimeSpan SettlingTime = TimeSpan.FromMinutes(1);

    public string Name => "start";

    public string Summary => "the time until the demo shows a ranking, and the services' memory a minute later";

    public async Task RunAsync(Report report, CancellationToken cancellation)
    {
        Report.Progress("Precompiling...");
        var published = Path.Combine(Repository.Root, "artifacts", "bench", "published");
        await Programs.RunOrThrowAsync(
            "publish the command",
            [
                "dotnet", "publish", Path.Combine(Repository.Root, "tools", "cli"), "--output", published,
                "--use-current-runtime", "--disable-build-servers",
            ],
            cancellation);

        await MeasureAsync(report, "checkout", Repository.CommandFolder, cancellation);
        await MeasureAsync(report, "precompiled", published, cancellation);
    }

    private static async Task MeasureAsync(Report report, string build, string folder, CancellationToken cancellation)
    {
        await using var stack = new WeirStack { CommandFolder = folder };
        var started = Stopwatch.GetTimestamp();
        await stack.UpAsync(["--demo"]);
        await Eventually.True(() => stack.Output.Contains("Top links", StringComparison.Ordinal));
        report.AddTime($"The demo shows a ranking, {build}", Stopwatch.GetElapsedTime(started), TargetTime);

        var pids = ServiceNames.All.Select(service => stack.PidOf(service)!.Value).ToList();
        var cpuSeconds = pids.Sum(pid => Footprint.CpuTimeOf(pid).TotalSeconds);
        report.Add($"The six services' CPU time until then, {build}", $"{cpuSeconds:0.0} s");

        await Task.Delay(SettlingTime, cancellation);
        var mebibytes = pids.Sum(ProcessMemory.PrivateMebibytes);
        report.Add(
            $"Their private memory a minute later, {build}",
            $"{mebibytes:0} MiB",
            target: $"{TargetMebibytes} MiB",
            met: mebibytes <= TargetMebibytes);
    }
}
