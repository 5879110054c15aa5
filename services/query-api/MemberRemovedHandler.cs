using Weir.Contracts.Messages;
using Weir.QueryApi.Access;
using Weir.QueryApi.Indexing.Accounts;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Moderation;
using Weir.QueryApi.Surfaces.Atom;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi;

/// <summary>
/// Deletes what each module holds for a member who was removed. What they set after joining again stays.
/// </summary>
internal sealed class MemberRemovedHandler(
    Tokens tokens,
    FeedSettings feedSettings,
    MemberCards cards,
    BlueskyBlocks blocks,
    MastodonAccounts mastodon) : IHandler<MemberRemoved>
{
    public async Task HandleAsync(IReadOnlyList<MemberRemoved> events, CancellationToken cancellation)
    {
        foreach (var removal in events)
        {
            await tokens.RevokeAsync(removal.Did, TokenKind.Unspecified, cancellation, issuedUpTo: removal.At);
            await feedSettings.ForgetAsync(removal.Did, removal.At, cancellation);
            await cards.ForgetAsync(AccountId.Of(removal.Did), removal.At, cancellation);
            await blocks.ForgetAsync(AccountId.Of(removal.Did), removal.At, cancellation);
            await mastodon.UnlinkAsync(removal.Did, removal.At, cancellation);
        }
    }
}
