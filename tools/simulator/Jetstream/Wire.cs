namespace Weir.Simulator.Jetstream;

/// <summary>The versions of Jetstream's wire protocol.</summary>
public enum Wire
{
    /// <summary><c>/subscribe</c> on an old server, which knows only time cursors.</summary>
    LegacyV1,

    /// <summary><c>/subscribe</c> on a new server, whose frames also carry their seq.</summary>
    V1,

    /// <summary><c>network.bsky.jetstream.subscribeEvents</c>.</summary>
    V2,
}
