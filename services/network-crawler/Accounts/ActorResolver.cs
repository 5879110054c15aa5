using Grpc.Core;
using Weir.NetworkCrawler.Members;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;

namespace Weir.NetworkCrawler.Accounts;

/// <summary>Finds the account that a caller named.</summary>
internal sealed class ActorResolver(CrawlerDb db, Profiles profiles, XrpcClient bluesky)
{
    /// <summary>
    /// The DID, from what is stored if possible. A handle can pass from one account to another, so two claims settle nothing.
    /// </summary>
    public async Task<string> DidAsync(string typed, string field, CancellationToken cancellation)
    {
        var actor = Fields.HandleOrDid(typed, field);
        if (Syntax.IsDid(actor))
        {
            return actor;
        }

        var claims = await db.Accounts.Where(account => account.Handle == actor).Select(account => account.Did).ToListAsync(cancellation);
        return claims is [var only] ? only : (await FetchAsync(actor, cancellation)).Did;
    }

    public async Task<Member> MemberAsync(string typed, string field, CancellationToken cancellation)
    {
        var id = NameId.Of(await DidAsync(typed, field, cancellation));
        return await db.Members.AsNoTracking().FirstOrDefaultAsync(member => member.Id == id, cancellation)
            ?? throw RpcErrors.NotFound($"{Actor.Parse(typed)} is not a member.");
    }

    /// <summary>Asks the AppView, and stores the answer.</summary>
    public async Task<ProfileView> FetchAsync(string actor, CancellationToken cancellation)
    {
        try
        {
            var profile = ProfileView.Read(await bluesky.AppViewAsync("app.bsky.actor.getProfile", [("actor", actor)], cancellation))
                ?? throw new XrpcException("The AppView's reply is not a profile.", isRefusal: false);
            await db.InTransactionAsync(() => profiles.StoreAsync([profile], cancellation), cancellation);
            return profile;
        }
        catch (XrpcException error)
        {
            throw error switch
            {
                { Error: "AccountDeactivated" } =>
                    RpcErrors.Of(StatusCode.FailedPrecondition, $"The Bluesky account {actor} is deactivated."),
                { Error: "AccountTakedown" } => RpcErrors.Of(StatusCode.FailedPrecondition, $"The Bluesky account {actor} is suspended."),
                { IsRefusal: true, Error: not null } => RpcErrors.NotFound($"Bluesky has no account named {actor}."),
                _ => RpcErrors.Of(StatusCode.Unavailable, $"{actor} could not be looked up. {error.Message}"),
            };
        }
    }
}
