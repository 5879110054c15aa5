using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Whose item something is, what they wrote with it, and whether they have removed it.</summary>
/// <param name="Creator">The creator's DID. It can be unknown for an activity that release 1.0 stored.</param>
internal sealed record Attribution(AccountId? CreatorId, string? Creator, string? Text = null, bool IsRemoved = false)
{
    public static readonly Attribution Nobody = new(CreatorId: null, Creator: null);

    public static Attribution To(string? did) => did is null ? Nobody : new Attribution(AccountId.Of(did), did);
}
