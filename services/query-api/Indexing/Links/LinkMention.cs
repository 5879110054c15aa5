using Weir.Contracts.Messages;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>A link as one post spells and describes it.</summary>
/// <param name="GiftUrl">The URL as it was posted, if it has a gift code.</param>
internal sealed record LinkMention(LinkIdentity Identity, Card Card, string? GiftUrl = null)
{
    public const int MaxPerPost = 50;

    /// <summary>Puts a spelling behind any that came from the network, whose penalties are all below this.</summary>
    public const int UntrustedSpellingPenalty = 1_000_000;

    public LinkId Id { get; } = LinkId.Of(Identity);

    /// <summary>Returns the links that can rank, which leaves out GIFs, bare images and malformed URLs.</summary>
    public static List<LinkMention> In(IEnumerable<PostLink> links)
    {
        List<LinkMention> mentions = [];
        foreach (var link in links)
        {
            // Punctuation straight after a host makes the whole URL malformed.
            var identity = LinkIdentity.Of(link.Url) ?? LinkIdentity.Of(StrayPunctuation.Trim(link.Url));
            if (mentions.Count < MaxPerPost && identity is { IsMedia: false })
            {
                var giftUrl = PageAddress.IsGift(identity) ? identity.Url : null;
                mentions.Add(new LinkMention(identity, Card.Of(link), giftUrl));
            }
        }

        return mentions;
    }

    /// <summary>Returns a mention that names the link, and can change nothing of how it looks to anyone.</summary>
    public LinkMention WithoutInfluence() =>
        new(Identity with { SpellingPenalty = Identity.SpellingPenalty + UntrustedSpellingPenalty }, Card.Empty);
}
