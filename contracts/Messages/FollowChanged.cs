namespace Weir.Contracts.Messages;

/// <summary>A settled follow or unfollow, by a member or through the API.</summary>
public sealed record FollowChanged : BusEvent
{
    public required string Follower { get; init; }

    /// <summary>A DID, or a collection's name.</summary>
    public required string Target { get; init; }

    public required FollowTarget TargetKind { get; init; }

    /// <summary>False for an unfollow.</summary>
    public required bool Following { get; init; }

    /// <summary>For one follower and target, the higher version stands.</summary>
    public required long Version { get; init; }

    public required DateTimeOffset At { get; init; }

    /// <summary>True when a new member's first crawl found it: a cold start, not a newly followed account.</summary>
    public bool IsInitial { get; init; }
}

/// <summary>What is being followed.</summary>
public enum FollowTarget
{
    Account,
    Collection,
}
