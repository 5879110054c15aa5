using Weir.Contracts.Messages;
using Weir.QueryApi.Access;
using Weir.QueryApi.Access.OAuth;
using Weir.QueryApi.Imports.Mutes;
using Weir.QueryApi.Imports.Sources;
using Weir.QueryApi.Indexing.Accounts;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Moderation;
using Weir.QueryApi.Surfaces.Atom;
using Weir.QueryApi.Surfaces.Notifications;
using Weir.QueryApi.Surfaces.Web.Reading;
using Weir.Shared.Bus;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Members;

/// <summary>
/// Deletes what each module holds for a member who was removed. What they set after joining again stays.
/// </summary>
internal sealed class MemberRemovedHandler(
    Tokens tokens,
    Tickets tickets,
    BlueskySessions sessions,
    MuteImports mutes,
    Subscriptions subscriptions,
    FeedSettings feedSettings,
    Destinations destinations,
    ReadingHabits habits,
    MemberCards cards,
    BlueskyBlocks blocks,
    MastodonAccounts mastodon) : IHandler<MemberRemoved>
{
    public async Task HandleAsync(IReadOnlyList<MemberRemoved> events, CancellationToken cancellation)
    {
        foreach (var (member, at) in events)
        {
            await tokens.RevokeAsync(member, TokenKind.Unspecified, cancellation, issuedUpTo: at);
            await tickets.RevokeAsync(member, purpose: null, at, cancellation);
            await destinations.ForgetAsync(member, at, cancellation);
            await sessions.EndAsync(member, at, cancellation);

            // An import may have ended after the removal. Without a session, none of it belongs to a new membership.
            var importedUpTo = await sessions.FindAsync(member, cancellation) is null ? DateTimeOffset.MaxValue : at;
            await mutes.ForgetAsync(member, importedUpTo, cancellation);
            await subscriptions.ForgetAsync(member, at, importedUpTo, cancellation);
            await feedSettings.ForgetAsync(member, at, cancellation);
            await habits.ForgetAsync(member, at, cancellation);
            await cards.ForgetAsync(AccountId.Of(member), at, cancellation);
            await blocks.ForgetAsync(AccountId.Of(member), at, cancellation);
            await mastodon.UnlinkAsync(member, at, cancellation);
        }
    }
}
