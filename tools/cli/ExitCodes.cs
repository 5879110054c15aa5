namespace Weir.Cli;

/// <summary>The exit codes of the <c>weir</c> command.</summary>
internal static class ExitCodes
{
    public const int Success = 0;
    public const int Failure = 1;
    public const int UsageError = 2;

    /// <summary>A signal cut the command short. Shells use the same code for Ctrl-C.</summary>
    public const int Interrupted = 130;
}
