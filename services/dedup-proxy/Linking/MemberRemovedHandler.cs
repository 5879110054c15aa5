using Microsoft.EntityFrameworkCore;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.DedupProxy.Linking;

/// <summary>
/// Unlinks the Mastodon account of a member who was removed, unless they linked it after joining again.
/// </summary>
internal sealed class MemberRemovedHandler(ProxyDb db, LinkedReaders linked) : IHandler<MemberRemoved>
{
    public async Task HandleAsync(IReadOnlyList<MemberRemoved> events, CancellationToken cancellation)
    {
        foreach (var (member, at) in events)
        {
            await db.LinkedAccounts.Where(account => account.Member == member && account.LinkedAt <= at)
                .ExecuteDeleteAsync(cancellation);
        }

        await linked.RefreshAsync(db, cancellation);
    }
}
