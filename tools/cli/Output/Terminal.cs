using System.Text.Json;
using Google.Protobuf;
using Spectre.Console;

namespace Weir.Cli.Output;

/// <summary>
/// Prints all of the command's output. Text passes through <see cref="SafeText"/> and is never
/// read as markup, because much of it comes from strangers.
/// </summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    public static readonly Style Bold = new(decoration: Decoration.Bold);
    public static readonly Style Dim = new(decoration: Decoration.Dim);
    public static readonly Style Address = new(Color.Teal);

    private static readonly Style Red = new(Color.Red);
    private static readonly JsonFormatter ProtobufJson =
        new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    private readonly IAnsiConsole _output =
        CreateConsole(output, isTerminal: output == Console.Out && !Console.IsOutputRedirected);
    private readonly IAnsiConsole _error =
        CreateConsole(error, isTerminal: error == Console.Error && !Console.IsErrorRedirected);

    public void Line(string text = "") => Line(text, Style.Plain);

    public void Line(string text, Style style) => WriteLine(_output, (text, style));

    /// <summary>Prints one line whose parts have different styles.</summary>
    public void Line(params (string Text, Style Style)[] parts) => WriteLine(_output, parts);

    /// <summary>Prints to standard error, which leaves standard output to the result.</summary>
    public void Progress(string text) => WriteLine(_error, (text, Dim));

    public void Error(string text) => WriteLine(_error, (text, Red));

    /// <summary>Asks a person at a terminal. A script is not asked, and counts as having said yes.</summary>
    public async Task<bool> ConfirmAsync(string question, CancellationToken cancellation)
    {
        if (error != Console.Error || Console.IsInputRedirected || Console.IsErrorRedirected)
        {
            return true;
        }

        await error.WriteAsync($"{SafeText.Sanitize(question)} [y/N] ");
        var answer = await Task.Run(Console.ReadLine, CancellationToken.None).WaitAsync(cancellation);
        return answer?.Trim().ToLowerInvariant() is "y" or "yes";
    }

    public void Table(IReadOnlyList<string> headers, IEnumerable<string[]> rows)
    {
        var grid = new Grid().AddColumns(headers.Count);
        grid.AddRow([.. headers.Select(header => new Text(header, Bold))]);
        foreach (var row in rows)
        {
            grid.AddRow([.. row.Select(Cell)]);
        }

        _output.Write(grid);
    }

    /// <summary>
    /// Prints names and values in two columns. It leaves out a field that has no value.
    /// </summary>
    public void Fields(params IEnumerable<(string Name, string? Value)> fields)
    {
        var grid = new Grid().AddColumns(2);
        foreach (var (name, value) in fields)
        {
            if (!string.IsNullOrEmpty(value))
            {
                grid.AddRow(Cell(name), Cell(value));
            }
        }

        _output.Write(grid);
    }

    /// <summary>
    /// Prints one line of JSON, in the form that the JSON routes use. It needs no sanitizing,
    /// because both serializers escape control characters.
    /// </summary>
    public void Json(object value)
    {
        var json = value is IMessage message
            ? ProtobufJson.Format(message)
            : JsonSerializer.Serialize(value, JsonSerializerOptions.Web);
        output.WriteLine(json);
    }

    private static Text Cell(string text) => new(SafeText.Sanitize(text));

    private static void WriteLine(IAnsiConsole console, params (string Text, Style Style)[] parts)
    {
        var line = new Paragraph();
        foreach (var (text, style) in parts)
        {
            line.Append(SafeText.Sanitize(text), style);
        }

        console.Write(line.Append("\n"));
    }

    private static IAnsiConsole CreateConsole(TextWriter writer, bool isTerminal)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });

        // Long lines are left for the terminal to wrap. A line break would cut a URL in two when it is copied.
        console.Profile.Width = short.MaxValue;
        return console;
    }
}
