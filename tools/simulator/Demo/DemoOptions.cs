namespace Weir.Simulator.Demo;

/// <summary>What kind of network the demo is.</summary>
public sealed record DemoOptions
{
    /// <summary>Whether it has the bots, rings, walls and offenders of a real one.</summary>
    public bool IsDirty { get; init; } = true;

    /// <summary>
    /// How many accounts each mass follower follows. Every hundred cost a request in the first crawl.
    /// </summary>
    public int MassFollows { get; init; } = 500;
}
