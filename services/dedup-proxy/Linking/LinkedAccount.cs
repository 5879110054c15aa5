using Microsoft.EntityFrameworkCore;
using Weir.Shared.Hosting;

namespace Weir.DedupProxy.Linking;

/// <summary>A member's Mastodon account. The token that proved it is not kept.</summary>
internal sealed record LinkedAccount(string Member, long ReaderId, string Handle, DateTimeOffset LinkedAt);

/// <summary>A copy of the linked accounts, so that a timeline of a reader who has none costs no query.</summary>
internal sealed class LinkedReaders
{
    private volatile ILookup<long, LinkedAccount> _byReader = Array.Empty<LinkedAccount>().ToLookup(account => account.ReaderId);

    public IEnumerable<LinkedAccount> this[long reader] => _byReader[reader];

    public async Task RefreshAsync(ProxyDb db, CancellationToken cancellation) =>
        _byReader = (await db.LinkedAccounts.AsNoTracking().ToListAsync(cancellation)).ToLookup(account => account.ReaderId);
}

internal sealed class LinkedReaderSync(LinkedReaders linked, ProxyDb db) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await linked.RefreshAsync(db, cancellation);
        return false;
    }
}
