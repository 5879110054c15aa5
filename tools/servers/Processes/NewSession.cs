namespace Weir.Servers.Processes;

/// <summary>
/// Runs a program in a session of its own, where it does not get the terminal's Ctrl-C. That lets its owner decide the
/// order in which processes stop.
/// </summary>
internal static class NewSession
{
    private const string PerlScript = "POSIX::setsid(); exec { $ARGV[0] } @ARGV or die \"$ARGV[0]: $!\\n\"";

    /// <summary>Returns what to put before a command. The program takes over the started process's pid.</summary>
    /// <param name="find">Returns the path of an installed program, or null.</param>
    public static string[] CommandPrefix(Func<string, string?> find)
    {
        if (find("setsid") is { } setsid)
        {
            return [setsid];
        }

        // macOS has the system call but not the command, and comes with Perl.
        return find("perl") is { } perl ? [perl, "-MPOSIX", "-e", PerlScript, "--"] : [];
    }
}
