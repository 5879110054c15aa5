using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Weir.Cli.Output;
using Weir.Cli.Up;
using Weir.Servers;
using Weir.V1;

namespace Weir.Cli;

/// <summary>
/// Creates command-line options. Each checks its value, and its error message says what was
/// expected. An option that was not given has the value null.
/// </summary>
internal static class CommandOptions
{
    private const int HighestFirstPort = ushort.MaxValue - PortPlan.Count + 1;

    public static Option<bool> Switch(string name, string description, params string[] aliases) =>
        new(name, aliases) { Description = description };

    /// <param name="placeholder">What the help shows in place of the value.</param>
    public static Option<string?> Text(string name, string description, string? placeholder = null) =>
        new(name) { Description = description, HelpName = placeholder };

    public static Option<bool> Json() => Switch("--json", "Print the result as JSON.");

    public static Option<bool> Offline() => Switch("--offline", "Connect to loopback addresses only.");

    public static Option<DataFolder?> Data(string description) =>
        Parsed("--data", "DIR", description, "a folder", ParseFolder);

    public static Option<int?> Port(string description) => Number("--port", description, 1, HighestFirstPort);

    public static Option<int?> Limit(string description) => Number("--limit", description, 1, 100);

    public static Option<int?> Number(string name, string description, int min = 1, int max = 1_000_000) =>
        Parsed(name, "N", description, $"a whole number from {min} to {max}", text => ParseNumber(text, min, max));

    public static Option<Degree?> Degree(string description)
    {
        var choices = new OrderedDictionary<string, Degree>(StringComparer.OrdinalIgnoreCase)
        {
            ["1"] = V1.Degree.First,
            ["2"] = V1.Degree.Second,
            ["first"] = V1.Degree.First,
            ["second"] = V1.Degree.Second,
            ["both"] = V1.Degree.Unspecified,
        };
        return Choice("--degree", description, choices);
    }

    /// <summary>Creates an option that takes a value of a protobuf enum by its name.</summary>
    public static Option<T?> Choice<T>(string name, string description)
        where T : struct, Enum
    {
        var choices = new OrderedDictionary<string, T>(StringComparer.OrdinalIgnoreCase);

        // The first value of a protobuf enum is Unspecified, which is not a choice.
        foreach (var value in Enum.GetValues<T>().Skip(1))
        {
            choices.Add(Format.Name(value), value);
        }

        return Choice(name, description, choices);
    }

    public static Option<Uri?> Url(string name, string description) =>
        Parsed(name, "URL", description, "an http:// or https:// URL", text => ParseUrl(text, "https", "http"));

    /// <summary>
    /// Returns null unless the URL has one of the schemes. A bare host name gets the first of
    /// them.
    /// </summary>
    public static Uri? ParseUrl(string text, params string[] schemes)
    {
        var withScheme = text.Contains("://", StringComparison.Ordinal) ? text : $"{schemes[0]}://{text}";
        if (!Uri.TryCreate(withScheme, UriKind.Absolute, out var url))
        {
            return null;
        }

        return schemes.Contains(url.Scheme) && url.Host.Length > 0 ? url : null;
    }

    /// <summary>
    /// Expands a leading tilde, which a shell leaves alone in <c>--data=~/weir</c> and inside
    /// quotes.
    /// </summary>
    public static string ExpandHome(string path)
    {
        if (path == "~" || path.StartsWith("~/", StringComparison.Ordinal))
        {
            return Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + path[1..];
        }

        return path;
    }

    /// <summary>
    /// Parses one value. If <paramref name="parse"/> returns null, it adds an error that says
    /// what was <paramref name="expected"/>.
    /// </summary>
    public static T? ParseToken<T>(
        ArgumentResult result, Token token, string name, string expected, Func<string, T?> parse)
    {
        var value = parse(token.Value.Trim());
        if (value is null)
        {
            result.AddError($"{name} must be {expected}, not '{token.Value}'.");
        }

        return value;
    }

    private static DataFolder? ParseFolder(string text) => text.Length == 0 ? null : new DataFolder(ExpandHome(text));

    private static int? ParseNumber(string text, int min, int max)
    {
        if (!int.TryParse(text, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        return number >= min && number <= max ? number : null;
    }

    private static Option<T?> Choice<T>(string name, string description, OrderedDictionary<string, T> choices)
        where T : struct
    {
        return Parsed<T?>(
            name,
            placeholder: string.Join('|', choices.Keys),
            description,
            expected: $"one of {string.Join(", ", choices.Keys)}",
            text => choices.TryGetValue(text, out var value) ? value : null);
    }

    private static Option<T?> Parsed<T>(
        string name, string placeholder, string description, string expected, Func<string, T?> parse)
    {
        return new Option<T?>(name)
        {
            Description = description,
            HelpName = placeholder,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => ParseToken(result, result.Tokens[0], name, expected, parse),
        };
    }
}
