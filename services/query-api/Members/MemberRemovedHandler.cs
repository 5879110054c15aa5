using Weir.Contracts.Messages;
using Weir.QueryApi.Access;
using Weir.QueryApi.Shares;
using Weir.Shared.Bus;

namespace Weir.QueryApi.Members;

internal sealed class MemberRemovedHandler(Tokens tokens, MastodonHandler mastodon) : IHandler<MemberRemoved>
{
    public async Task HandleAsync(IReadOnlyList<MemberRemoved> events, CancellationToken cancellation)
    {
        foreach (var (member, at) in events)
        {
            await tokens.RevokeAllAsync(member, at, cancellation);
            await mastodon.HandleAsync([new MastodonUnlinked(member, at)], cancellation);
        }
    }
}
