using System.ComponentModel.DataAnnotations.Schema;

namespace Weir.NetworkCrawler.Crawl;

/// <summary>The reading of one account's follows, page by page.</summary>
[PrimaryKey(nameof(AccountId))]
[Index(nameof(Priority), nameof(DueAt))]
internal sealed class CrawlJob
{
    /// <summary>After this many failures in a row nobody waits for the job, though it is still tried.</summary>
    public const int Patience = 3;

    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public long AccountId { get; init; }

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

    /// <summary>The last unfollow of unknown subject. Only a read that starts well after it is sure to show it.</summary>
    public DateTimeOffset? UnfollowedAt { get; set; }
}

/// <summary>The lower goes first.</summary>
internal enum CrawlPriority
{
    Member,
    FirstRead,
    Unfollow,
    Routine,
}

/// <summary>A page of a read that is under way. The stored list changes only when the last page is in.</summary>
[PrimaryKey(nameof(AccountId), nameof(Number))]
internal sealed record CrawlPage(long AccountId, int Number, long[] Followed);

/// <summary>Whom a member or a first-degree account follows on Bluesky. Members share these.</summary>
[PrimaryKey(nameof(AccountId))]
internal sealed class FollowList
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public long AccountId { get; init; }

    public required string Did { get; init; }

    /// <summary>In rising order. A list is always read whole, and an array takes a tenth of the room that rows would.</summary>
    public long[] Followed { get; set; } = [];

    /// <summary>Whether the account's hashed embedding was made from the list as it now is.</summary>
    public bool IsEmbedded { get; set; }

    /// <summary>When a read last succeeded.</summary>
    public DateTimeOffset? ReadAt { get; set; }

    /// <summary>When a read last succeeded or was refused. The list was refused if this is later than <see cref="ReadAt"/>.</summary>
    public DateTimeOffset CheckedAt { get; set; }
}
