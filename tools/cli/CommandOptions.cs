using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Weir.Cli.Output;
using Weir.Cli.Up;
using Weir.Servers;
using Weir.V1;

namespace Weir.Cli;

/// <summary>Options that several commands have, read as people type them.</summary>
internal static class Flags
{
    public static Option<bool> Json() => new("--json") { Description = "Print the result as JSON." };

    public static Option<DataFolder?> Data(string description) =>
        Parsed<DataFolder?>("--data", "DIR", description, "a folder", text => text.Length == 0 ? null : new DataFolder(ExpandHome(text)));

    public static Option<int?> Port(string description) => Number("--port", description, 1, ushort.MaxValue - PortPlan.Count + 1);

    public static Option<int?> Number(string name, string description, int least, int most) => Parsed<int?>(
        name,
        "N",
        description,
        $"a whole number from {least} to {most}",
        text => int.TryParse(text, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most ? number : null);

    public static Option<Degree?> Degree(string description) => Choice<Degree>(
        "--degree",
        description,
        [("1", V1.Degree.First), ("2", V1.Degree.Second), ("first", V1.Degree.First), ("second", V1.Degree.Second), ("both", default)]);

    /// <summary>One of an enum's values, by its name in lower case.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum => Choice<T>(name, description, [.. Enum.GetValues<T>().Skip(1).Select(value => (Words.Of(value), value))]);

    public static Option<Uri?> Url(string name, string description) =>
        Parsed(name, "URL", description, "an http:// or https:// URL", text => ParseUrl(text, "https", "http"));

    /// <summary>Null unless it has one of the schemes. A bare host gets the first of them.</summary>
    public static Uri? ParseUrl(string text, params string[] schemes) =>
        Uri.TryCreate(text.Contains("://", StringComparison.Ordinal) ? text : $"{schemes[0]}://{text}", UriKind.Absolute, out var url)
        && schemes.Contains(url.Scheme) && url.Host.Length > 0
            ? url
            : null;

    /// <summary>A shell leaves the tilde alone in <c>--data=~/weir</c> and inside quotes.</summary>
    public static string ExpandHome(string path) => path == "~" || path.StartsWith("~/", StringComparison.Ordinal)
        ? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + path[1..]
        : path;

    /// <summary>Reads one value. Where <paramref name="parse"/> gives null, the error says what was <paramref name="expected"/>.</summary>
    public static T? Read<T>(ArgumentResult result, Token token, string name, string expected, Func<string, T?> parse)
    {
        var value = parse(token.Value.Trim());
        if (value is null)
        {
            result.AddError($"{name} must be {expected}, not '{token.Value}'.");
        }

        return value;
    }

    private static Option<T?> Choice<T>(string name, string description, (string Word, T Value)[] choices)
        where T : struct => Parsed(
        name,
        string.Join('|', choices.Select(choice => choice.Word)),
        description,
        $"one of {string.Join(", ", choices.Select(choice => choice.Word))}",
        text => choices.Where(choice => text.Equals(choice.Word, StringComparison.OrdinalIgnoreCase))
            .Select(choice => (T?)choice.Value)
            .FirstOrDefault());

    private static Option<T?> Parsed<T>(string name, string placeholder, string description, string expected, Func<string, T?> parse) =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Read(result, result.Tokens[0], name, expected, parse),
        };
}
