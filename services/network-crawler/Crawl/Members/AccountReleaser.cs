using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.Shared.Coordination;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Members;

/// <summary>Has every service forget the accounts that only a removed member needed.</summary>
internal sealed class AccountReleaser(
    CrawlerDb db, FilterTiers filter, IOptions<JetstreamOptions> jetstream, TimeProvider clock)
{
    /// <param name="network">Accounts of that member's network. Those that are still in the filter stay.</param>
    /// <param name="unlisted">Other accounts whose profiles may no longer be needed.</param>
    public async Task ReleaseAsync(
        Transaction transaction, string[] network, AccountId[] unlisted, CancellationToken cancellation)
    {
        var tiers = await filter.OfAsync(network, cancellation);
        var unneeded = tiers.Where(entry => entry.Tier == FilterTier.None).Select(entry => entry.Did).ToList();
        AccountId[] candidates = [.. unlisted, .. unneeded.Select(AccountId.Of)];
        await db.ExecuteAsync(
            $"DELETE FROM accounts WHERE id IN (SELECT unnest({candidates})) AND {CrawlExpiry.IsUnneededAccount}",
            cancellation);
        if (jetstream.Value.Everyone)
        {
            return;
        }

        var now = clock.GetUtcNow();
        foreach (var account in unneeded)
        {
            transaction.Publish(new AccountReleased(account, now));
        }
    }
}
