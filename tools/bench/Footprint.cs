using System.Diagnostics;
using Weir.Contracts;
using Weir.TestSupport;

namespace Weir.Bench;

/// <summary>What each service of a stack uses from now on. The manifests' requests and limits come from these rows. Linux only.</summary>
internal sealed class Footprint(WeirStack stack)
{
    private readonly long _started = Stopwatch.GetTimestamp();

    private readonly List<(string Name, int Pid, TimeSpan Cpu)> _services =
        [.. from name in ServiceNames.All let pid = stack.PidOf(name) where pid is not null select (name, pid.Value, CpuOf(pid.Value))];

    public void AddTo(Report report, string load, string? only = null)
    {
        var elapsed = Stopwatch.GetElapsedTime(_started);
        foreach (var (name, pid, cpu) in _services.Where(service => only is null || service.Name == only))
        {
            report.Add(
                $"{name}, {load}",
                $"{(CpuOf(pid) - cpu) / elapsed:0.00} cores, {ProcessMemory.PrivateMebibytes(pid):0} MiB private, "
                    + $"{ProcessMemory.PeakMebibytes(pid):0} MiB resident at most");
        }
    }

    private static TimeSpan CpuOf(int pid)
    {
        using var process = Process.GetProcessById(pid);
        return process.TotalProcessorTime;
    }
}
