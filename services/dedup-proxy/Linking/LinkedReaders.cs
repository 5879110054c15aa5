using Microsoft.EntityFrameworkCore;
using Weir.DedupProxy.Readers;

namespace Weir.DedupProxy.Linking;

/// <summary>A cache of all linked accounts, so that the timeline of a reader who has none costs no query.</summary>
internal sealed class LinkedReaders
{
    private volatile ILookup<ReaderId, LinkedAccount> _byReader = Array.Empty<LinkedAccount>()
        .ToLookup(account => account.ReaderId);

    /// <summary>Returns a row for each member who has linked the reader's account.</summary>
    public IEnumerable<LinkedAccount> Of(Reader reader) => _byReader[reader.Id];

    public async Task RefreshAsync(ProxyDb db, CancellationToken cancellation)
    {
        var accounts = await db.LinkedAccounts.AsNoTracking().ToListAsync(cancellation);
        _byReader = accounts.ToLookup(account => account.ReaderId);
    }
}
