namespace Weir.Servers.Processes;

/// <summary>How to run and stop one long-lived program.</summary>
public sealed record Launch(IReadOnlyList<string> Command)
{
    /// <summary>Added to this process's own environment. A null value takes a variable out.</summary>
    public IReadOnlyDictionary<string, string?> Environment { get; init; } = new Dictionary<string, string?>();

    /// <summary>Runs before every start.</summary>
    public Func<CancellationToken, Task> Prepare { get; init; } = _ => Task.CompletedTask;

    public Signal StopSignal { get; init; } = Signal.Terminate;

    /// <summary>Generous, since a server may have a log to replay and Docker an image to pull. An exit ends the wait at once.</summary>
    public TimeSpan StartLimit { get; init; } = TimeSpan.FromMinutes(10);
}
