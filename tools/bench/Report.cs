using System.Runtime.InteropServices;

namespace Weir.Bench;

/// <summary>The figures of one run, each beside its baseline and its target, printed as a Markdown table.</summary>
internal sealed class Report
{
    private readonly List<string[]> _rows = [["Work", "Measured", "Baseline", "Target", "Met"]];

    public bool MetEveryTarget { get; private set; } = true;

    /// <summary>Says what is going on, away from the table.</summary>
    public static void Progress(string text) => Console.Error.WriteLine(text);

    /// <summary>Three significant digits, in the unit that suits them.</summary>
    public static string Time(TimeSpan span) => span.TotalMilliseconds switch
    {
        < 0.9995 => $"{span.TotalMicroseconds:G3} µs",
        < 999.5 => $"{span.TotalMilliseconds:G3} ms",
        _ => $"{span.TotalSeconds:G3} s",
    };

    public static string Rate(long count, TimeSpan span) => $"{count / span.TotalSeconds:N0}/s";

    /// <param name="met">Null for a figure that has no target.</param>
    public void Add(string work, string measured, string baseline = "", string target = "", bool? met = null)
    {
        _rows.Add([work, measured, baseline, target, met switch { true => "yes", false => "NO", null => "" }]);
        MetEveryTarget &= met != false;
        Progress($"{work}: {measured}");
    }

    public void Print()
    {
        var widths = _rows[0].Select((_, column) => _rows.Max(row => row[column].Length)).ToList();
        var rule = widths.Select(width => new string('-', width)).ToArray();
        foreach (var row in _rows.Skip(1).Prepend(rule).Prepend(_rows[0]))
        {
            Console.WriteLine($"| {string.Join(" | ", row.Select((cell, column) => cell.PadRight(widths[column])))} |");
        }

        Console.WriteLine($"\n{Environment.ProcessorCount} cores, {RuntimeInformation.OSDescription}, .NET {Environment.Version}");
    }
}
