using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using Weir.Simulator;
using Weir.Simulator.Jetstream;
using Weir.TestSupport;

namespace Weir.Bench.Scan;

internal sealed record NpmResult(string Package, double CpuMicroseconds, double FramesPerSecond, int Matches);

/// <summary>The same stream through npm's clients. They speak only the v1 wire.</summary>
internal static class NpmBaseline
{
    private const int WarmUpBursts = 10;
    private const int MeasuredBursts = 40;

    private static readonly string[] Clients = ["@skyware/jetstream@0.2.5", "@atcute/jetstream@2.0.0"];

    /// <returns>The one that takes less CPU time, or null where they cannot be installed.</returns>
    public static async Task<NpmResult?> MeasureAsync(
        Simulation simulation, ScanRig rig, List<string> filter, bool compress, CancellationToken cancellation)
    {
        using var folder = new ScratchFolder();
        if (!await InstallAsync(folder.Path, cancellation))
        {
            Report.Progress("npm could not install the baseline, so it is left out.");
            return null;
        }

        File.Copy(Path.Combine(Repository.Root, "tools", "bench", "Scan", "baseline.mjs"), folder["baseline.mjs"]);
        await File.WriteAllLinesAsync(folder["filter.txt"], filter, cancellation);
        await File.WriteAllBytesAsync(folder["dictionary"], ZstdDictionaries.V1, cancellation);
        var results = new List<NpmResult>();
        foreach (var client in Clients)
        {
            string[] counts = [$"{WarmUpBursts * ScanRig.BurstSize}", $"{MeasuredBursts * ScanRig.BurstSize}"];
            using var node = Start(
                folder.Path, "node", ["baseline.mjs", client, simulation.Jetstream.V1.AbsoluteUri, compress ? "zstd" : "plain", .. counts]);
            try
            {
                await rig.PrepareAsync();
                await simulation.Jetstream.SendAsync(rig.Burst, WarmUpBursts + MeasuredBursts).WaitAsync(cancellation);
                var result = JsonSerializer.Deserialize<NpmResult>(
                    await node.StandardOutput.ReadToEndAsync(cancellation), JsonSerializerOptions.Web)!;
                Report.Progress(result.ToString());
                results.Add(result.Matches == MeasuredBursts * ScanRig.MatchesInBurst
                    ? result
                    : throw new InvalidDataException($"{client} missed frames."));
            }
            finally
            {
                node.Kill();
            }

            await Eventually.True(() => simulation.Jetstream.Subscribers.Count == 0);
        }

        return results.MinBy(result => result.CpuMicroseconds);
    }

    private static async Task<bool> InstallAsync(string folder, CancellationToken cancellation)
    {
        try
        {
            using var npm = Start(
                folder, "npm", ["install", "--prefix", ".", "--silent", "--no-audit", "--ignore-scripts", "ws@8", "koffi@2", .. Clients]);
            await npm.WaitForExitAsync(cancellation);
            return npm.ExitCode == 0;
        }
        catch (Win32Exception)
        {
            return false;
        }
    }

    private static Process Start(string folder, string program, string[] arguments) =>
        Process.Start(new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, RedirectStandardOutput = true })!;
}
