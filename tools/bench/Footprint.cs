using System.Diagnostics;
using Weir.Contracts;
using Weir.TestSupport;

namespace Weir.Bench;

/// <summary>
/// Measures the CPU and memory that each service of a stack uses, from the moment this object is
/// created. The manifests' requests and limits come from these figures. It works only on Linux.
/// </summary>
internal sealed class Footprint
{
    private static readonly TimeSpan SampleInterval = TimeSpan.FromMilliseconds(200);

    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly List<RunningService> _services = [];

    public Footprint(WeirStack stack)
    {
        foreach (var name in ServiceNames.All)
        {
            if (stack.PidOf(name) is { } pid)
            {
                _services.Add(new RunningService(name, pid, CpuTimeOf(pid)));
            }
        }
    }

    /// <summary>Adds a row for each service, or for <paramref name="onlyService"/> if it is given.</summary>
    /// <param name="load">Describes what the services were doing, for the row's name.</param>
    public void AddTo(Report report, string load, string? onlyService = null)
    {
        var elapsed = Stopwatch.GetElapsedTime(_started);
        foreach (var service in _services.Where(service => onlyService is null || service.Name == onlyService))
        {
            var cores = (CpuTimeOf(service.Pid) - service.CpuTimeAtStart) / elapsed;
            var privateMemory = ProcessMemory.PrivateMebibytes(service.Pid);
            var peakMemory = ProcessMemory.PeakMebibytes(service.Pid);
            report.Add(
                $"{service.Name}, {load}",
                $"{cores:0.00} cores, {privateMemory:0} MiB private, {peakMemory:0} MiB resident at most");
        }
    }

    /// <summary>Returns the cores that all the services together have used.</summary>
    public double TotalCores()
    {
        var elapsed = Stopwatch.GetElapsedTime(_started);
        return _services.Sum(service => (CpuTimeOf(service.Pid) - service.CpuTimeAtStart) / elapsed);
    }

    /// <summary>Samples the services' private memory while the work runs, and returns the most.</summary>
    public async Task<(string Service, double Mebibytes)> WatchPrivateMemoryAsync(Task work)
    {
        (string Service, double Mebibytes) most = ("", 0);
        while (!work.IsCompleted)
        {
            most = _services
                .Select(service => (Service: service.Name, Mebibytes: ProcessMemory.PrivateMebibytes(service.Pid)))
                .Append(most)
                .MaxBy(sample => sample.Mebibytes);
            await Task.WhenAny(work, Task.Delay(SampleInterval));
        }

        await work;
        return most;
    }

    public static TimeSpan CpuTimeOf(int pid)
    {
        using var process = Process.GetProcessById(pid);
        return process.TotalProcessorTime;
    }

    private sealed record RunningService(string Name, int Pid, TimeSpan CpuTimeAtStart);
}
