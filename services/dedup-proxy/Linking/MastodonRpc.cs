using Google.Protobuf.WellKnownTypes;
using Grpc.Core;
using Microsoft.EntityFrameworkCore;
using Weir.Contracts.Messages;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Readers;
using Weir.Shared.Rpc;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.DedupProxy.Linking;

/// <summary>query-api has already checked that the caller may act for the viewer, and that the viewer is a member.</summary>
internal sealed class MastodonRpc(ProxyDb db, ReaderDirectory readers, LinkedReaders linked, TimeProvider clock)
    : MastodonService.MastodonServiceBase
{
    public override async Task<MastodonAccount> LinkMastodonAccount(LinkMastodonAccountRequest request, ServerCallContext context)
    {
        var member = Fields.Did(request.Viewer, "viewer");
        var reader = await OwnerOfAsync(request.AccessToken, context.CancellationToken);
        return Describe(await ChangeAsync(member, reader, context.CancellationToken));
    }

    public override async Task<MastodonAccount> GetMastodonAccount(GetMastodonAccountRequest request, ServerCallContext context) =>
        Describe(await db.LinkedAccounts.FindAsync([Fields.Did(request.Viewer, "viewer")], context.CancellationToken));

    public override async Task<Empty> UnlinkMastodonAccount(UnlinkMastodonAccountRequest request, ServerCallContext context)
    {
        await ChangeAsync(Fields.Did(request.Viewer, "viewer"), null, context.CancellationToken);
        return new Empty();
    }

    private static MastodonAccount Describe(LinkedAccount? account) => account is null
        ? throw RpcErrors.NotFound("This member has not linked a Mastodon account.")
        : new MastodonAccount { Viewer = account.Member, Handle = account.Handle, LinkedAt = account.LinkedAt.ToTimestamp() };

    private async Task<Reader> OwnerOfAsync(string pasted, CancellationToken cancellation)
    {
        var token = AccessToken.Clean(pasted.Trim().Trim('"', '\'').Replace("Bearer ", "", StringComparison.OrdinalIgnoreCase))
            ?? throw RpcErrors.Invalid("access_token", "It must be a Mastodon access token.");
        try
        {
            return await readers.AskAsync(token, cancellation) switch
            {
                null => throw RpcErrors.Invalid("access_token", "The Mastodon server does not know it as an account's token."),
                { AccountId: null } => throw RpcErrors.Invalid("access_token", "It needs the scope profile, read:accounts or read."),
                var reader => reader,
            };
        }
        catch (UpstreamException error)
        {
            throw RpcErrors.Of(StatusCode.Unavailable, error.Message);
        }
    }

    /// <summary>Another account's shares go with it. Linking the same one again changes nothing.</summary>
    private async Task<LinkedAccount?> ChangeAsync(string member, Reader? reader, CancellationToken cancellation)
    {
        var account = await db.InTransactionAsync(
            async () =>
            {
                await db.LockAsync(member, cancellation);
                var (rows, now) = (db.LinkedAccounts.Where(row => row.Member == member), clock.GetUtcNow().AsStored());
                var earlier = await rows.AsNoTracking().SingleOrDefaultAsync(cancellation);
                if (earlier?.ReaderId == reader?.Id)
                {
                    return earlier;
                }

                if (await rows.ExecuteDeleteAsync(cancellation) > 0)
                {
                    db.Enqueue(new MastodonUnlinked(member, now));
                }

                // Later than the unlinking, which voids everything up to its own time.
                return reader is null ? null : db.Add(new LinkedAccount(member, reader.Id, reader.Handle!, now.AddMicroseconds(1))).Entity;
            },
            cancellation);
        await linked.RefreshAsync(db, cancellation);
        return account;
    }
}
