using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using Weir.Simulator;
using Weir.Simulator.Jetstream;
using Weir.TestSupport;

namespace Weir.Bench.Scan;

/// <summary>
/// The baseline for scanning: the same stream, read by npm's Jetstream clients. They speak only
/// version 1 of the protocol.
/// </summary>
internal static class NpmBaseline
{
    private const int WarmUpBursts = 10;
    private const int MeasuredBursts = 40;

    private static readonly string[] Clients = ["@skyware/jetstream@0.2.5", "@atcute/jetstream@2.0.0"];

    /// <returns>The result of the client that takes less CPU time, or null if they cannot be installed.</returns>
    public static async Task<NpmResult?> MeasureAsync(
        Simulation simulation, ScanWorkload workload, int filterSize, bool compress, CancellationToken cancellation)
    {
        using var folder = new ScratchFolder();
        if (!await InstallAsync(folder.Path, cancellation))
        {
            Report.Progress("npm could not install the baseline, so it is left out.");
            return null;
        }

        File.Copy(Path.Combine(Repository.Root, "tools", "bench", "Scan", "baseline.mjs"), folder["baseline.mjs"]);
        await File.WriteAllLinesAsync(folder["filter.txt"], workload.MakeFilter(filterSize), cancellation);
        await File.WriteAllBytesAsync(folder["dictionary"], ZstdDictionaries.V1, cancellation);

        var results = new List<NpmResult>();
        foreach (var client in Clients)
        {
            results.Add(await MeasureClientAsync(client));
            await Eventually.True(() => simulation.Jetstream.Subscribers.Count == 0);
        }

        return results.MinBy(result => result.CpuMicroseconds);

        async Task<NpmResult> MeasureClientAsync(string client)
        {
            string[] arguments =
            [
                "baseline.mjs",
                client,
                simulation.Jetstream.V1.AbsoluteUri,
                compress ? "zstd" : "plain",
                $"{WarmUpBursts * ScanWorkload.BurstSize}",
                $"{MeasuredBursts * ScanWorkload.BurstSize}",
            ];
            using var node = Start(folder.Path, "node", arguments);
            try
            {
                await workload.PrepareAsync();
                await simulation.Jetstream.SendAsync(workload.Burst, WarmUpBursts + MeasuredBursts)
                    .WaitAsync(cancellation);

                var output = await node.StandardOutput.ReadToEndAsync(cancellation);
                var result = JsonSerializer.Deserialize<NpmResult>(output, JsonSerializerOptions.Web)!;
                Report.Progress(result.ToString());
                if (result.Matches != MeasuredBursts * ScanWorkload.MatchesInBurst)
                {
                    throw new InvalidDataException($"{client} missed frames.");
                }

                return result;
            }
            finally
            {
                node.Kill();
            }
        }
    }

    private static async Task<bool> InstallAsync(string folder, CancellationToken cancellation)
    {
        string[] arguments =
            ["install", "--prefix", ".", "--silent", "--no-audit", "--ignore-scripts", "ws@8", "koffi@2", .. Clients];
        try
        {
            using var npm = Start(folder, "npm", arguments);
            await npm.WaitForExitAsync(cancellation);
            return npm.ExitCode == 0;
        }
        catch (Win32Exception)
        {
            // This is how Process.Start says that npm is not installed.
            return false;
        }
    }

    private static Process Start(string folder, string program, string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardOutput = true,
        };
        return Process.Start(start)!;
    }
}
