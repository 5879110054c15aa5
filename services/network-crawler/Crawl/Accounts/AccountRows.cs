using Weir.Shared.Atproto;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Accounts;

/// <summary>Turns DIDs into rows with the columns <c>id</c> and <c>did</c>, for use in SQL.</summary>
internal static class AccountRows
{
    /// <summary>Keeps only Bluesky's DIDs, and orders them by id so that two writers cannot deadlock.</summary>
    public static BulkRows Of(IEnumerable<string> dids) => BulkRows.Of(
        dids.Where(Syntax.IsOnBluesky)
            .Distinct()
            .Select(did => new { Id = AccountId.Of(did), Did = did })
            .OrderBy(account => account.Id));
}
