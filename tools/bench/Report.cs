using System.Runtime.InteropServices;

namespace Weir.Bench;

/// <summary>
/// Collects the figures of one run, each with its baseline and its target, and prints them as a
/// Markdown table.
/// </summary>
internal sealed class Report
{
    private static readonly string[] Header = ["Work", "Measured", "Baseline", "Target", "Met"];

    private readonly List<string[]> _rows = [];

    public bool MetEveryTarget { get; private set; } = true;

    /// <summary>Says what is going on. It writes to standard error, to keep the table clean.</summary>
    public static void Progress(string text) => Console.Error.WriteLine(text);

    /// <summary>Formats a duration with three significant digits, in the unit that suits it.</summary>
    public static string Time(TimeSpan span) => span.TotalMilliseconds switch
    {
        < 0.9995 => $"{span.TotalMicroseconds:G3} µs",
        < 999.5 => $"{span.TotalMilliseconds:G3} ms",
        _ => $"{span.TotalSeconds:G3} s",
    };

    public static string Rate(long count, TimeSpan span) => $"{count / span.TotalSeconds:N0}/s";

    /// <param name="met">Whether the target was met, or null for a figure that has no target.</param>
    public void Add(string work, string measured, string baseline = "", string target = "", bool? met = null)
    {
        var verdict = met switch
        {
            true => "yes",
            false => "NO",
            null => "",
        };
        _rows.Add([work, measured, baseline, target, verdict]);
        if (met == false)
        {
            MetEveryTarget = false;
        }

        Progress($"{work}: {measured}");
    }

    /// <summary>Adds a duration that must be shorter than its target.</summary>
    public void AddTime(string work, TimeSpan measured, TimeSpan target) =>
        Add(work, Time(measured), target: Time(target), met: measured < target);

    public void Print()
    {
        var widths = Enumerable.Range(0, Header.Length)
            .Select(column => _rows.Append(Header).Max(row => row[column].Length))
            .ToList();

        PrintRow(Header, widths);
        PrintRow(widths.Select(width => new string('-', width)), widths);
        foreach (var row in _rows)
        {
            PrintRow(row, widths);
        }

        Console.WriteLine();
        Console.WriteLine(
            $"{Environment.ProcessorCount} cores, {RuntimeInformation.OSDescription}, .NET {Environment.Version}");
    }

    private static void PrintRow(IEnumerable<string> cells, List<int> widths)
    {
        var padded = cells.Select((cell, column) => cell.PadRight(widths[column]));
        Console.WriteLine($"| {string.Join(" | ", padded)} |");
    }
}
