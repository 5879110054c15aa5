namespace Weir.Simulator.Bluesky;

/// <summary>The kinds of event that Jetstream carries.</summary>
public enum EventKind
{
    Commit,
    Identity,
    Account,
    Sync,

    /// <summary>
    /// The event's body is sent as a frame just as it is. Tests use this for malformed frames.
    /// </summary>
    Raw,
}
