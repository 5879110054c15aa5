using System.ComponentModel.DataAnnotations.Schema;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>A stored job that reads one account's follows, page by page.</summary>
[PrimaryKey(nameof(AccountId))]
[Index(nameof(Priority), nameof(DueAt))]
internal sealed class CrawlJob
{
    /// <summary>After this many failures in a row nobody waits for the job, though it is still tried.</summary>
    public const int MaxAwaitedFailures = 3;

    /// <summary>Nobody waits for more of a mass follower's list than this. The rest is read at leisure.</summary>
    public const int MaxAwaitedPages = 50;

    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public AccountId AccountId { get; init; }

    public required string Did { get; init; }

    public CrawlPriority Priority { get; set; }

    public DateTimeOffset DueAt { get; set; }

    /// <summary>A network is not ready until this has been read.</summary>
    public bool IsAwaited { get; set; }

    /// <summary>When the first page was asked for.</summary>
    public DateTimeOffset? StartedAt { get; set; }

    public int Pages { get; set; }

    public string? Cursor { get; set; }

    public int Failures { get; set; }

    /// <summary>
    /// When the account last unfollowed somebody unknown. Only a read that starts well after that is sure to
    /// show who it was.
    /// </summary>
    public DateTimeOffset? UnfollowedAt { get; set; }
}
