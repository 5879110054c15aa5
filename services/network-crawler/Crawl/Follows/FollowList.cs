using System.ComponentModel.DataAnnotations.Schema;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>Whom a member or a first-degree account follows on Bluesky. Members share these.</summary>
[PrimaryKey(nameof(AccountId))]
internal sealed class FollowList
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public AccountId AccountId { get; init; }

    public required string Did { get; init; }

    /// <summary>
    /// The values of the followed accounts' ids, in rising order. A list is always read whole, and an array takes
    /// a tenth of the room that rows would. They stay plain numbers, because one network reads millions of them.
    /// </summary>
    public long[] Followed { get; set; } = [];

    /// <summary>Whether the account's hashed embedding was made from the list as it now is.</summary>
    public bool IsEmbedded { get; set; }

    /// <summary>When a read last succeeded.</summary>
    public DateTimeOffset? ReadAt { get; set; }

    /// <summary>When a read last ended. If that is after <see cref="ReadAt"/>, Bluesky refused it.</summary>
    public DateTimeOffset CheckedAt { get; set; }
}
