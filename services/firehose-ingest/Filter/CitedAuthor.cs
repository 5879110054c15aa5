namespace Weir.FirehoseIngest.Filter;

/// <summary>
/// An account whose posts Weir holds even if it is not in the DID filter. Either a post of its
/// was reposted or quoted, or it used to be in the filter. Weir must still hear when it
/// deletes a post or leaves Bluesky.
/// </summary>
internal sealed class CitedAuthor
{
    public required string Did { get; init; }

    /// <summary>When the account was last reposted or quoted, or left the filter.</summary>
    public DateTimeOffset CitedAt { get; init; }
}
