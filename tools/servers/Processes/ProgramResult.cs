namespace Weir.Servers.Processes;

/// <summary>
/// How a program ended. The output is its standard output followed by its standard error.
/// </summary>
public sealed record ProgramResult(int ExitCode, string Output);
