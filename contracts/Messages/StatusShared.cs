namespace Weir.Contracts.Messages;

/// <summary>
/// A public Mastodon status with links passed through the home timeline of a member's linked account.
/// </summary>
public sealed record StatusShared : BusEvent
{
    /// <summary>The DID of the one member whose top links it counts in.</summary>
    public required string Member { get; init; }

    /// <summary>The timeline entry's <c>uri</c>. For a boost, the boost's own.</summary>
    public required string Uri { get; init; }

    /// <summary>
    /// Names the entry among those of the member's account. A deletion tells no URI, so it goes by this.
    /// </summary>
    public required long Entry { get; init; }

    /// <summary>For a boost, the <see cref="Entry"/> of the status in it.</summary>
    public long? Boosted { get; init; }

    /// <summary>The profile URL of the account that posted or boosted.</summary>
    public required string Sharer { get; init; }

    /// <summary><c>name@server</c>.</summary>
    public required string Handle { get; init; }

    public string? DisplayName { get; init; }

    public string? AvatarUrl { get; init; }

    public string Text { get; init; } = "";

    public string? Language { get; init; }

    public required IReadOnlyList<PostLink> Links { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>When the member linked the account. A later <see cref="MastodonUnlinked"/> voids the status.</summary>
    public required DateTimeOffset LinkedAt { get; init; }
}
