using System.Globalization;

namespace Weir.Bench;

/// <summary>Measures a server that has a child process for each connection. It works only on Linux.</summary>
internal sealed class ProcessTree(int root)
{
    private const int TicksPerSecond = 100;

    /// <summary>The CPU time of the process and its children, those that have ended included.</summary>
    public TimeSpan CpuTime
    {
        get
        {
            var ticks = Directory.EnumerateDirectories("/proc")
                .Select(folder => int.TryParse(Path.GetFileName(folder), out var pid) ? Read(pid) : null)
                .OfType<Stat>()
                .Where(process => process.Pid == root || process.Parent == root)
                .Sum(process => process.Ticks);
            return TimeSpan.FromSeconds((double)ticks / TicksPerSecond);
        }
    }

    /// <summary>Returns the tree that a process is a child in.</summary>
    public static ProcessTree Above(int child) => new(Read(child)!.Parent);

    private static Stat? Read(int pid)
    {
        try
        {
            // The fields after the name are the state, the parent, and from the twelfth on, the four CPU times.
            var text = File.ReadAllText($"/proc/{pid}/stat");
            var fields = text[(text.LastIndexOf(')') + 2)..].Split(' ');
            var ticks = fields[11..15].Sum(field => long.Parse(field, CultureInfo.InvariantCulture));
            return new Stat(pid, int.Parse(fields[1], CultureInfo.InvariantCulture), ticks);
        }
        catch (IOException)
        {
            return null;
        }
    }

    private sealed record Stat(int Pid, int Parent, long Ticks);
}
