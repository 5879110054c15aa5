namespace Weir.Contracts.Messages;

/// <summary>An account shared a link, itself or by a repost or quote. It is a signal on that link.</summary>
/// <param name="Link">The link's canonical URL.</param>
/// <param name="PostId">Tells this share from the account's other shares of the link.</param>
public sealed record LinkShared(string Account, string Link, long PostId, DateTimeOffset At) : BusEvent
{
    /// <summary>True when the share is an activity that a member's token wrote, at a time of their choice.</summary>
    public bool IsFromMember { get; init; }
}
