using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using Weir.Contracts.Messages;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Repeats;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.DedupProxy.Linking;

/// <summary>
/// The calls that link a member to their Mastodon account, so that the links in its home timeline count in their top
/// links. query-api has already checked that the caller may act for the viewer, and that the viewer is a member.
/// </summary>
internal sealed class MastodonRpc(ProxyDb db, Upstreams upstreams, LinkedReaders linked, TimeProvider clock)
    : MastodonService.MastodonServiceBase
{
    public override async Task<MastodonAccount> LinkMastodonAccount(
        LinkMastodonAccountRequest request, ServerCallContext context)
    {
        var member = Fields.Did(request.Viewer, "viewer");
        var reader = await OwnerOfAsync(ServerNamed(request.Instance), request.AccessToken, context.CancellationToken);
        var account = await SetAccountAsync(member, reader, context.CancellationToken);
        return await DescribeAsync(account, context.CancellationToken);
    }

    public override async Task<MastodonAccount> GetMastodonAccount(
        GetMastodonAccountRequest request, ServerCallContext context)
    {
        var member = Fields.Did(request.Viewer, "viewer");
        var account = await db.LinkedAccounts.FindAsync([member], context.CancellationToken);
        return await DescribeAsync(account, context.CancellationToken);
    }

    public override async Task<Empty> UnlinkMastodonAccount(
        UnlinkMastodonAccountRequest request, ServerCallContext context)
    {
        await SetAccountAsync(Fields.Did(request.Viewer, "viewer"), reader: null, context.CancellationToken);
        return new Empty();
    }

    private async Task<MastodonAccount> DescribeAsync(LinkedAccount? account, CancellationToken cancellation)
    {
        if (account is null)
        {
            throw RpcErrors.NotFound("This member has not linked a Mastodon account.");
        }

        return new MastodonAccount
        {
            Viewer = account.Member,
            Handle = account.Handle,
            LinkedAt = account.LinkedAt.ToTimestamp(),
            RepeatsHiddenThisWeek = await db.CountHiddenThisWeekAsync(account.ReaderId, clock, cancellation),
        };
    }

    /// <summary>A token is shown only to its own server, so the servers are never tried in turn.</summary>
    private Upstream ServerNamed(string instance)
    {
        if (upstreams.All.Count == 0)
        {
            throw RpcErrors.Of(StatusCode.FailedPrecondition, Upstreams.NoneIsSet);
        }

        var servers = upstreams.All.Select(upstream => upstream.Address.Authority).Distinct().ToList();
        if (string.IsNullOrWhiteSpace(instance) && servers.Count == 1)
        {
            return upstreams.All[0];
        }

        return upstreams.Named(instance) ?? throw RpcErrors.Invalid(
            "instance", $"It must name the account's server, which is one of {string.Join(", ", servers)}.");
    }

    /// <summary>
    /// Asks the Mastodon server whose a token is. The token may be pasted with quotes or with "Bearer".
    /// </summary>
    private static async Task<Reader> OwnerOfAsync(Upstream upstream, string pasted, CancellationToken cancellation)
    {
        var bare = pasted.Trim().Trim('"', '\'').Replace("Bearer ", "", StringComparison.OrdinalIgnoreCase);
        var token = AccessToken.Clean(bare) ?? throw Invalid("It must be a Mastodon access token.");
        try
        {
            var reader = await ReaderDirectory.AskAsync(upstream, token, cancellation)
                ?? throw Invalid("The Mastodon server does not know it as an account's token.");
            if (reader.AccountId is null)
            {
                throw Invalid("It needs the scope profile, read:accounts or read.");
            }

            return reader;
        }
        catch (UpstreamException error)
        {
            throw RpcErrors.Of(StatusCode.Unavailable, error.Message);
        }

        static RpcException Invalid(string problem) => RpcErrors.Invalid("access_token", problem);
    }

    /// <summary>
    /// Links the member to a reader or, given null, to nobody. Linking the same one again changes nothing.
    /// </summary>
    private async Task<LinkedAccount?> SetAccountAsync(string member, Reader? reader, CancellationToken cancellation)
    {
        var account = await db.InTransactionAsync(
            transaction => ReplaceAsync(transaction, member, reader, cancellation), cancellation);
        await linked.RefreshAsync(db, cancellation);
        return account;
    }

    private async Task<LinkedAccount?> ReplaceAsync(
        Transaction transaction, string member, Reader? reader, CancellationToken cancellation)
    {
        await transaction.LockAsync(member, cancellation);
        var ofMember = db.LinkedAccounts.Where(account => account.Member == member);
        var earlier = await ofMember.AsNoTracking().SingleOrDefaultAsync(cancellation);
        if (earlier?.ReaderId == reader?.Id)
        {
            return earlier;
        }

        var now = clock.GetUtcNow().AsStored();
        if (await ofMember.ExecuteDeleteAsync(cancellation) > 0)
        {
            transaction.Publish(new MastodonUnlinked(member, now));
        }

        if (reader is null)
        {
            return null;
        }

        // The new link must be later than the unlinking, which voids everything up to its own time.
        var added = new LinkedAccount(member, reader.Id, reader.Handle!, now.AddMicroseconds(1));
        db.LinkedAccounts.Add(added);
        return added;
    }
}
