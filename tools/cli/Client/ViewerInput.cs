using System.CommandLine;

namespace Weir.Cli.Client;

internal static class Viewer
{
    private const string TheOnlyMember = "Which member. It can be left out when there is only one.";

    public static Argument<string?> Argument(string description = TheOnlyMember) =>
        new("HANDLE") { Description = description, Arity = ArgumentArity.ZeroOrOne };

    public static Option<string?> Option(string description = TheOnlyMember) =>
        new("--viewer") { Description = description, HelpName = "HANDLE" };
}
