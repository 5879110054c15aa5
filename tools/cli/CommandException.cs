namespace Weir.Cli;

/// <summary>The command failed. The message is the one line that the user sees.</summary>
internal sealed class CommandException(string message) : Exception(message);
