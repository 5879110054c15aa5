namespace Weir.Servers.Tests;

/// <summary>A script in place of the <c>docker</c> command. It records its calls, and runs no container.</summary>
internal sealed class FakeDocker
{
    private readonly string _calls;

    /// <param name="run">The shell command that <c>docker run</c> comes to.</param>
    public FakeDocker(ScratchFolder scratch, string run)
    {
        _calls = scratch["docker-calls"];
        Program = scratch["docker"];
        File.WriteAllText(Program, $"""
            #!/bin/sh
            echo "$*" >>'{_calls}'
            case $1 in
              info) echo linux ;;
              run) {run} ;;
            esac

            """);
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Program, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }
    }

    public string Program { get; }

    public string[] Calls => File.Exists(_calls) ? File.ReadAllLines(_calls) : [];
}
