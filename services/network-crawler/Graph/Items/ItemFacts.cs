using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>What is known of an item apart from its activities. See <see cref="Item"/> for the stored fields.</summary>
/// <param name="Creator">The creator that Bluesky or the admin key named.</param>
/// <param name="ClaimedCreator">The creator that the viewer's own token named.</param>
internal sealed record ItemFacts(
    string Name,
    string? Creator = null,
    string? ClaimedCreator = null,
    bool IsProvisional = false,
    DateTimeOffset? IntroducedAt = null,
    AccountId? SharerId = null,
    bool HasSeveralSharers = false);
