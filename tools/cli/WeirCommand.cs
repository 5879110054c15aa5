using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using Grpc.Core;
using Weir.Cli.CustomFeed;
using Weir.Cli.Feeds;
using Weir.Cli.Links;
using Weir.Cli.Mastodon;
using Weir.Cli.Members;
using Weir.Cli.Network;
using Weir.Cli.Operations;
using Weir.Cli.Output;
using Weir.Cli.Up;
using Weir.Servers;

namespace Weir.Cli;

/// <summary>
/// Lists the commands of <c>weir</c>, runs the one that was asked for, and turns a failure into
/// one line of text and an exit code.
/// </summary>
internal static class WeirCommand
{
    public static async Task<int> RunAsync(
        string[] args, TextWriter output, TextWriter error, CancellationToken stopping)
    {
        var terminal = new Terminal(output, error);
        var input = Parse(CreateRoot(terminal), args);
        if (FindUsageError(input) is { } usageError)
        {
            terminal.Error($"{usageError} See --help.");
            return ExitCodes.UsageError;
        }

        var configuration = new InvocationConfiguration
        {
            Output = output,
            Error = error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
        };
        try
        {
            return await input.InvokeAsync(configuration, stopping);
        }
        catch (Exception failure) when (
            failure is RpcException or OperationCanceledException && stopping.IsCancellationRequested)
        {
            return ExitCodes.Interrupted;
        }
        catch (Exception failure) when (
            failure is CommandException or StartupException or IOException or UnauthorizedAccessException)
        {
            terminal.Error(failure.Message);
            return ExitCodes.Failure;
        }
    }

    private static Command CreateRoot(Terminal terminal)
    {
        return new Command("weir", "A self-hosted feed platform for the open social web.")
        {
            new UpCommand(terminal),
            new AddCommand(terminal),
            new InviteCommand(terminal),
            new MembersCommand(terminal),
            new RemoveCommand(terminal),
            new TopCommand(terminal),
            new FeedCommand(terminal),
            new Command("network", "A member's first and second degree.")
            {
                new StatsCommand(terminal),
                new RefreshCommand(terminal),
                new WhyCommand(terminal),
            },
            new Command("mastodon", "The Mastodon account whose links count for a member.")
            {
                new LinkCommand(terminal),
                new ShowCommand(terminal),
                new UnlinkCommand(terminal),
            },
            new PublishFeedCommand(terminal),
            new StatusCommand(terminal),
            new ErrorsCommand(terminal) { new ReplayCommand(terminal) },
            new BackfillCommand(terminal),
            new PurgeCommand(terminal),
            new SecretsCommand(terminal),
            new ProbeCommand(),
            new HelpOption { Recursive = true },
            new VersionOption(),
        };
    }

    private static ParseResult Parse(Command root, string[] args)
    {
        if (args is ["help", .. var topic])
        {
            args = [.. topic, "--help"];
        }

        // A group of commands does nothing by itself, so it shows its help.
        if (args is [] or ["network" or "mastodon"])
        {
            args = [.. args, "--help"];
        }

        // By default, "@name.bsky.social" would be read as the name of a file of arguments.
        return root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    private static string? FindUsageError(ParseResult input)
    {
        // The parser takes a misspelt option for a handle, but a handle never starts with a dash.
        var unknownOption = input.CommandResult.Children
            .OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .FirstOrDefault(token => token.Value.StartsWith('-'));
        if (unknownOption is not null)
        {
            return $"There is no option {unknownOption.Value}.";
        }

        var commands = input.CommandResult.Command.Subcommands.Where(command => !command.Hidden).ToList();
        if (commands.Count > 0 && input.UnmatchedTokens is [[not '-', ..] word, ..])
        {
            var guess = Suggestions.For(word, commands.Select(command => command.Name));
            return $"There is no command '{word}'.{(guess is null ? "" : $" Did you mean '{guess}'?")}";
        }

        return input.Errors.Count > 0 ? input.Errors[^1].Message : null;
    }
}
