using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Follows;

/// <summary>Whom a member or a first-degree account follows on Bluesky. Members share these.</summary>
[PrimaryKey(nameof(AccountId))]
internal sealed class FollowList
{
    /// <summary>The SQL condition for a row of <c>follow_lists</c> that is part of a network which is kept.</summary>
    public static FormattableString IsNeededSql =>
        $"""
        EXISTS (SELECT FROM edges e JOIN members m ON m.id = e.from_id
            WHERE e.to_id = follow_lists.account_id AND e.kind = {RelationshipKind.Follows} AND NOT m.is_dormant)
        """;

    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public AccountId AccountId { get; init; }

    public required string Did { get; init; }

    /// <summary>
    /// The values of the followed accounts' ids, in rising order. A list is always read whole, and an array takes
    /// a tenth of the room that rows would. They stay plain numbers, because one network reads millions of them.
    /// </summary>
    public long[] Followed { get; set; } = [];

    /// <summary>Whether the account's hashed embedding was made from the list nearly as it now is.</summary>
    public bool IsEmbedded { get; set; }

    /// <summary>When a read last succeeded.</summary>
    public DateTimeOffset? ReadAt { get; set; }

    /// <summary>When a read last ended. If that is after <see cref="ReadAt"/>, Bluesky refused it.</summary>
    public DateTimeOffset CheckedAt { get; set; }

    /// <summary>It was due to be read while no network needed it. It is read as soon as one does.</summary>
    public bool IsNeglected { get; set; }

    /// <summary>When the debt that <see cref="RereadBudget"/> keeps will be paid off.</summary>
    public DateTimeOffset? RereadsPaidOffAt { get; set; }

    internal sealed class Table : IEntityTypeConfiguration<FollowList>
    {
        public void Configure(EntityTypeBuilder<FollowList> builder)
        {
            builder.Property(list => list.IsNeglected).HasDefaultValue(false);
            builder.HasIndex(list => list.CheckedAt).HasFilter("NOT is_neglected");
            builder.HasIndex(list => list.IsEmbedded).HasFilter("NOT is_embedded");
        }
    }
}
