using System.Globalization;

namespace Weir.TestSupport;

/// <summary>A process's memory, as Linux tells it.</summary>
public static class ProcessMemory
{
    /// <summary>Resident memory that no file backs, which leaves out the runtime's and the libraries' code.</summary>
    public static double PrivateMebibytes(int pid) => Read(pid, "RssAnon:");

    /// <summary>The most that was ever resident, code included.</summary>
    public static double PeakMebibytes(int pid) => Read(pid, "VmHWM:");

    private static double Read(int pid, string field) => double.Parse(
        File.ReadLines($"/proc/{pid}/status").First(line => line.StartsWith(field, StringComparison.Ordinal))[field.Length..^"kB".Length],
        CultureInfo.InvariantCulture) / 1024;
}
