using Spectre.Console;

namespace Weir.Cli;

/// <summary>
/// Reads a password or a token from an environment variable, standard input or a prompt. It is
/// never an option, because it would then show in the process list and the shell's history.
/// </summary>
internal static class SecretInput
{
    public static async Task<string> ReadAsync(string name, string variable, CancellationToken cancellation)
    {
        var secret = Environment.GetEnvironmentVariable(variable);
        if (string.IsNullOrEmpty(secret))
        {
            secret = await ReadFromConsoleAsync(name, cancellation);
        }

        if (string.IsNullOrWhiteSpace(secret))
        {
            throw new CommandException($"Give a {name} on standard input or in {variable}.");
        }

        return secret.Trim();
    }

    private static async Task<string?> ReadFromConsoleAsync(string name, CancellationToken cancellation)
    {
        if (Console.IsInputRedirected)
        {
            return await new StreamReader(Console.OpenStandardInput()).ReadLineAsync(cancellation);
        }

        return await AnsiConsole.PromptAsync(new TextPrompt<string>($"{name}:").Secret(), cancellation);
    }
}
