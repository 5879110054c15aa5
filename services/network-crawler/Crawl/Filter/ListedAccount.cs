using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Filter;

/// <summary>An account that is in the DID filter because a list that query-api follows needs it.</summary>
[PrimaryKey(nameof(ListId), nameof(AccountId))]
[Index(nameof(AccountId))]
internal sealed record ListedAccount(long ListId, AccountId AccountId, string Did);
