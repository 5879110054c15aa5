namespace Weir.Servers.Processes;

/// <summary>How to run and stop one long-lived program.</summary>
public sealed record Launch(IReadOnlyList<string> Command)
{
    /// <summary>
    /// Variables to add to this process's own environment. A null value removes a variable.
    /// </summary>
    public IReadOnlyDictionary<string, string?> Environment { get; init; } = new Dictionary<string, string?>();

    /// <summary>Runs before every start.</summary>
    public Func<CancellationToken, Task> Prepare { get; init; } = _ => Task.CompletedTask;

    /// <summary>Runs after the program has been stopped or killed.</summary>
    public Func<Task> CleanUp { get; init; } = () => Task.CompletedTask;

    public Signal StopSignal { get; init; } = Signal.Terminate;

    /// <summary>
    /// How long the program may take to get ready. The default is long because a server may
    /// have a log to replay, and Docker an image to pull. If the program exits, the wait ends
    /// at once.
    /// </summary>
    public TimeSpan StartTimeout { get; init; } = TimeSpan.FromMinutes(10);
}
