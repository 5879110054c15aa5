using System.CommandLine;
using System.Text.RegularExpressions;

namespace Weir.Cli.Client;

/// <summary>Rewrites the API's errors, which begin with a field's name, to name what the user typed instead.</summary>
internal static partial class FieldNames
{
    /// <summary>The fields whose option is not simply their name with dashes.</summary>
    private static readonly Dictionary<string, string> Options = new()
    {
        ["window_hours"] = "--hours",
        ["page_size"] = "--limit",
        ["query"] = "--search",
        ["url_type"] = "--type",
    };

    public static string Translate(string error, Command command)
    {
        if (FieldAndProblem().Match(error) is not { Success: true } match)
        {
            return error;
        }

        var field = match.Groups["field"].Value;
        var problem = match.Groups["problem"].Value;
        var option = Options.GetValueOrDefault(field, $"--{field.Replace('_', '-')}");
        if (field == "viewer" && problem.StartsWith("It is required", StringComparison.Ordinal))
        {
            var how = command.Options.Any(known => known.Name == option) ? "--viewer HANDLE" : "their HANDLE";
            return $"Name a member with {how}. `weir members` lists them.";
        }

        if (command.Options.Any(known => known.Name == option))
        {
            return $"{option}: {problem}";
        }

        var isAccount = field is "viewer" or "actor" or "actors";
        return isAccount && command.Arguments is [var argument] ? $"{argument.Name}: {problem}" : problem;
    }

    [GeneratedRegex(@"^(?<field>[a-z_]+): (?<problem>.+)", RegexOptions.Singleline)]
    private static partial Regex FieldAndProblem();
}
