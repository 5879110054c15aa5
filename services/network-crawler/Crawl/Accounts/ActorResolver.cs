using Grpc.Core;
using Weir.NetworkCrawler.Crawl.Members;
using Weir.Shared.Accounts;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.Shared.Text;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>Finds the account that a caller named.</summary>
internal sealed class ActorResolver(CrawlerDb db, ProfileStore profiles, XrpcClient bluesky)
{
    /// <summary>
    /// Returns the DID for a handle or DID. A handle can pass from one account to another, so Bluesky is asked
    /// unless exactly one stored account has it.
    /// </summary>
    public async Task<string> DidAsync(string typed, string field, CancellationToken cancellation)
    {
        var actor = Fields.HandleOrDid(typed, field);
        if (AccountName.IsValid(actor))
        {
            return actor;
        }

        var holders = await db.QueryAsync<string>(
            SqlText.PreferIndexes($"SELECT did FROM accounts WHERE handle = {actor}"), cancellation);
        if (holders.Count == 1)
        {
            return holders[0];
        }

        var profile = await FetchAsync(actor, cancellation);
        return profile.Did;
    }

    public async Task<Member> MemberAsync(string typed, string field, CancellationToken cancellation)
    {
        var id = AccountId.Of(await DidAsync(typed, field, cancellation));
        return await db.Members.AsNoTracking().FirstOrDefaultAsync(member => member.Id == id, cancellation)
            ?? throw RpcErrors.NotFound($"{Actor.Parse(typed)} is not a member.");
    }

    /// <summary>Asks the AppView, and stores the answer.</summary>
    public async Task<ProfileView> FetchAsync(string actor, CancellationToken cancellation)
    {
        if (AccountName.IsAppUser(actor))
        {
            throw RpcErrors.Of(
                StatusCode.FailedPrecondition,
                $"{OutsideText.Quote(actor)} is an app's own account, and has no network on Bluesky to crawl.");
        }

        try
        {
            var reply = await bluesky.AppViewAsync("app.bsky.actor.getProfile", [("actor", actor)], cancellation);
            var profile = ProfileView.Read(reply)
                ?? throw new XrpcException("The AppView's reply is not a profile.", isRefusal: false);
            await db.InTransactionAsync(
                transaction => profiles.StoreAsync(transaction, [profile], cancellation), cancellation);
            return profile;
        }
        catch (XrpcException error)
        {
            throw error switch
            {
                { Error: "AccountDeactivated" } =>
                    RpcErrors.Of(StatusCode.FailedPrecondition, $"The Bluesky account {actor} is deactivated."),
                { Error: "AccountTakedown" } =>
                    RpcErrors.Of(StatusCode.FailedPrecondition, $"The Bluesky account {actor} is suspended."),
                { IsRefusal: true, Error: not null } => RpcErrors.NotFound($"Bluesky has no account named {actor}."),
                _ => RpcErrors.Of(StatusCode.Unavailable, $"{actor} could not be looked up. {error.Message}"),
            };
        }
    }
}
