using Weir.Contracts.Messages;
using Weir.QueryApi.Access;
using Weir.QueryApi.Atom;
using Weir.QueryApi.Shares;
using Weir.Shared.Bus;
using Weir.V1;

namespace Weir.QueryApi.Members;

internal sealed class MemberRemovedHandler(Tokens tokens, FeedSettings feeds, MastodonHandler mastodon) : IHandler<MemberRemoved>
{
    public async Task HandleAsync(IReadOnlyList<MemberRemoved> events, CancellationToken cancellation)
    {
        foreach (var (member, at) in events)
        {
            await tokens.RevokeAsync(member, TokenKind.Unspecified, cancellation, issuedUpTo: at);
            await feeds.ForgetAsync(member, at, cancellation);
            await mastodon.HandleAsync([new MastodonUnlinked(member, at)], cancellation);
        }
    }
}
