using Microsoft.EntityFrameworkCore;
using Weir.Contracts.Messages;
using Weir.Shared.Bus;

namespace Weir.DedupProxy.Linking;

internal sealed class MemberRemovedHandler(ProxyDb db, LinkedReaders linked) : IHandler<MemberRemoved>
{
    public async Task HandleAsync(IReadOnlyList<MemberRemoved> events, CancellationToken cancellation)
    {
        foreach (var (member, at) in events)
        {
            await db.LinkedAccounts.Where(account => account.Member == member && account.LinkedAt <= at).ExecuteDeleteAsync(cancellation);
        }

        await linked.RefreshAsync(db, cancellation);
    }
}
