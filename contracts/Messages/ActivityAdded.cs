namespace Weir.Contracts.Messages;

/// <summary>An activity was made, or gained collections.</summary>
public sealed record ActivityAdded : BusEvent
{
    public required string Id { get; init; }

    /// <summary>For one activity, the higher version stands, here and in <see cref="ActivityRemoved"/>.</summary>
    public required long Version { get; init; }

    public required string Actor { get; init; }

    public required string Item { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>True for a Bluesky post or repost, whose links <see cref="PostCreated"/> has already told.</summary>
    public bool IsPost { get; init; }

    /// <summary>The saved link, which counts as a share unless <see cref="IsPost"/>.</summary>
    public PostLink? Link { get; init; }

    public IReadOnlyList<string> Collections { get; init; } = [];
}

public sealed record ActivityRemoved(string Id, long Version, string Actor, string Item, DateTimeOffset At) : BusEvent
{
    /// <inheritdoc cref="ActivityAdded.IsPost"/>
    public bool IsPost { get; init; }
}
