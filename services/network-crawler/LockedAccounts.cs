namespace Weir.NetworkCrawler;

/// <summary>
/// Proof that a transaction holds the locks of the accounts whose lists, edges or weights it changes. It comes from
/// <see cref="CrawlerDb.LockAccountsAsync"/>.
/// </summary>
internal sealed record LockedAccounts(Transaction Transaction);
