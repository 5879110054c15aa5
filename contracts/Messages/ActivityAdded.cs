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

    /// <summary>What the actor wrote with it. It is null for a post, and in events from release 1.0.</summary>
    public string? Text { get; init; }

    /// <summary>
    /// True when a member's token wrote it. What it says about its item and its link, such as the card, then counts
    /// for that member alone.
    /// </summary>
    public bool IsFromMember { get; init; }

    /// <summary>
    /// When this version was really written. Unlike <see cref="CreatedAt"/>, it cannot be backdated. It is null in
    /// events from release 1.0.
    /// </summary>
    public DateTimeOffset? WrittenAt { get; init; }

    public IReadOnlyList<string> Collections { get; init; } = [];
}
