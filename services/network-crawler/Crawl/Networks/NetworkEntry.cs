using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>An account in a member's second degree. The first degree is the member's edges.</summary>
/// <param name="IsAnnounced">Whether ingest has been told, so that it backfills the account.</param>
[PrimaryKey(nameof(MemberId), nameof(AccountId))]
[Index(nameof(AccountId))]
internal sealed record NetworkEntry(AccountId MemberId, AccountId AccountId, int SourceCount, bool IsAnnounced);
