using Spectre.Console;

namespace Weir.Cli;

/// <summary>Reads a Bluesky password or a Mastodon token. As an option it would show in the process list and the shell's history.</summary>
internal static class Secret
{
    public static async Task<string> ReadAsync(string name, string variable, CancellationToken cancellation)
    {
        var secret = Environment.GetEnvironmentVariable(variable) is { Length: > 0 } set ? set
            : Console.IsInputRedirected ? await new StreamReader(Console.OpenStandardInput()).ReadLineAsync(cancellation)
            : await AnsiConsole.PromptAsync(new TextPrompt<string>($"{name}:").Secret(), cancellation);
        return string.IsNullOrWhiteSpace(secret)
            ? throw new CommandException($"Give a {name} on standard input or in {variable}.")
            : secret.Trim();
    }
}
