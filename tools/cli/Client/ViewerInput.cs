using System.CommandLine;

namespace Weir.Cli.Client;

/// <summary>
/// Creates the optional argument or option that says which member a command is for.
/// </summary>
internal static class ViewerInput
{
    private const string TheOnlyMember = "Which member. It can be left out when there is only one.";

    public static Argument<string?> Argument(string description = TheOnlyMember) =>
        new("HANDLE") { Description = description, Arity = ArgumentArity.ZeroOrOne };

    public static Option<string?> Option(string description = TheOnlyMember) =>
        CommandOptions.Text("--viewer", description, "HANDLE");
}
