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
/// The commands of <c>weir</c>. It exits with 0 on success, 1 on a failure, 2 on a mistake in the command line, and 130 when a signal
/// cuts a command short.
/// </summary>
internal static class WeirCommand
{
    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error, CancellationToken stopping)
    {
        var terminal = new Terminal(output, error);
        var weir = new Command("weir", "A self-hosted feed platform for the open social web.")
        {
            new UpCommand(terminal),
            new AddCommand(terminal),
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

        // By default "@name.bsky.social" would be read as the name of a file of arguments.
        var namesOnlyAGroup = args is [] or ["network" or "mastodon"];
        var line = weir.Parse(namesOnlyAGroup ? [.. args, "--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (MistakeIn(line) is { } mistake)
        {
            terminal.Error($"{mistake} See --help.");
            return 2;
        }

        try
        {
            var settings = new InvocationConfiguration
            {
                Output = output,
                Error = error,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await line.InvokeAsync(settings, stopping);
        }
        catch (Exception failure) when (failure is RpcException or OperationCanceledException && stopping.IsCancellationRequested)
        {
            return 130;
        }
        catch (Exception failure) when (failure is CommandException or StartupException or IOException or UnauthorizedAccessException)
        {
            terminal.Error(failure.Message);
            return 1;
        }
    }

    // The parser takes a misspelt option for a handle, which never starts with a dash.
    private static string? MistakeIn(ParseResult line) =>
        line.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens)
            .Where(token => token.Value.StartsWith('-'))
            .Select(token => $"There is no option {token.Value}.")
            .FirstOrDefault() ?? (line.Errors is [.., var error] ? error.Message : null);
}
