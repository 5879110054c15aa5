namespace Weir.Contracts.Messages;

/// <summary>
/// An account shared a link, in a post of its own or by a repost or a quote. network-crawler counts that as the
/// account's engagement with the link, which recommendations are made from.
/// </summary>
/// <param name="Account">The sharer's DID.</param>
/// <param name="Link">The link's canonical URL.</param>
/// <param name="PostId">
/// The id of the sharer's own post or repost. It tells this share from the account's other shares of the link.
/// </param>
public sealed record LinkShared(string Account, string Link, long PostId, DateTimeOffset At) : BusEvent
{
    /// <summary>
    /// True when a member added the link through Weir's API, and did not post it on Bluesky. The member chose
    /// <see cref="At"/> then, so it must not be taken for the time at which the link first appeared.
    /// </summary>
    public bool IsFromMember { get; init; }
}
