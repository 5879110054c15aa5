using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Linking;

/// <summary>A member's Mastodon account. The token that proved it to be theirs is not kept.</summary>
/// <param name="Member">The member's DID.</param>
internal sealed record LinkedAccount(string Member, ReaderId ReaderId, string Handle, DateTimeOffset LinkedAt);
