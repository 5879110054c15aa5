using System.Text.Json;
using Google.Protobuf;
using Spectre.Console;

namespace Weir.Cli.Output;

/// <summary>All that the command prints goes through here, as text and never as markup, after <see cref="SafeText"/>.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    public static readonly Style Strong = new(decoration: Decoration.Bold);
    public static readonly Style Faint = new(decoration: Decoration.Dim);
    public static readonly Style Address = new(Color.Teal);
    public static readonly Style Trouble = new(Color.Red);

    private static readonly JsonFormatter Protobuf = new(JsonFormatter.Settings.Default.WithFormatDefaultValues(true));

    private readonly IAnsiConsole _output = Open(output, isTerminal: output == Console.Out && !Console.IsOutputRedirected);
    private readonly IAnsiConsole _error = Open(error, isTerminal: error == Console.Error && !Console.IsErrorRedirected);

    public void Line(string text = "") => Line((text, Style.Plain));

    public void Line(params (string Text, Style Style)[] parts) => Write(_output, parts);

    /// <summary>Goes to standard error, which leaves standard output to the result.</summary>
    public void Progress(string text) => Write(_error, (text, Faint));

    public void Error(string text) => Write(_error, (text, Trouble));

    public void Table(IReadOnlyList<string> headers, IEnumerable<IReadOnlyList<string>> rows)
    {
        var grid = new Grid().AddColumns(headers.Count);
        if (headers.Any(header => header.Length > 0))
        {
            grid.AddRow([.. headers.Select(header => new Text(header, Strong))]);
        }

        foreach (var row in rows)
        {
            grid.AddRow([.. row.Select(cell => new Text(SafeText.Of(cell)))]);
        }

        _output.Write(grid);
    }

    /// <summary>A table of names and values, without a heading and without the facts that have no value.</summary>
    public void Facts(params IEnumerable<(string Name, string Value)> facts) =>
        Table(["", ""], facts.Where(fact => fact.Value.Length > 0).Select(fact => (string[])[fact.Name, fact.Value]));

    /// <summary>One line, as the JSON routes would answer. Both writers escape control characters.</summary>
    public void Json(object value) => output.WriteLine(
        value is IMessage message ? Protobuf.Format(message) : JsonSerializer.Serialize(value, JsonSerializerOptions.Web));

    private static void Write(IAnsiConsole console, params (string Text, Style Style)[] parts)
    {
        var line = new Paragraph();
        foreach (var (text, style) in parts)
        {
            line.Append(SafeText.Of(text), style);
        }

        console.Write(line.Append("\n"));
    }

    private static IAnsiConsole Open(TextWriter writer, bool isTerminal)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        // The terminal wraps long lines itself. A break of ours would cut a URL in two for whoever copies it.
        console.Profile.Width = short.MaxValue;
        return console;
    }
}
