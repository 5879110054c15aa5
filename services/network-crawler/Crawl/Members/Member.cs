using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Crawl.Members;

/// <summary>An account that Weir keeps a network for, with the state of that network.</summary>
internal sealed class Member
{
    [DatabaseGenerated(DatabaseGeneratedOption.None)]
    public AccountId Id { get; init; }

    public required string Did { get; init; }

    public DateTimeOffset CreatedAt { get; init; }

    /// <summary>The first crawl, or a refresh that was asked for, has not finished.</summary>
    public bool IsCrawling { get; set; }

    /// <summary>The network has to be derived whole.</summary>
    public bool IsStale { get; set; }

    /// <summary>
    /// Paces derivation, so that a large network under a steady crawl does not take the whole processor.
    /// </summary>
    public DateTimeOffset DeriveAfter { get; set; }

    /// <summary>The size of the second degree when it was last derived whole.</summary>
    public int SecondDegree { get; set; }

    public int CutByCap { get; set; }

    public DateTimeOffset BlocksDueAt { get; set; }

    /// <summary>Whether the PDS has been asked for the member's blocks, whatever it answered.</summary>
    public bool BlocksTried { get; set; }

    /// <summary>When the member was last shown something, to within an hour.</summary>
    public DateTimeOffset ReadAt { get; init; }

    /// <summary>See <see cref="Readership"/>.</summary>
    public bool IsDormant { get; init; }

    internal sealed class Table : IEntityTypeConfiguration<Member>
    {
        public void Configure(EntityTypeBuilder<Member> builder)
        {
            builder.Property(member => member.ReadAt).HasDefaultValueSql("now()");
            builder.Property(member => member.IsDormant).HasDefaultValue(false);
            builder.HasIndex(member => member.DeriveAfter).HasFilter("is_stale AND NOT is_dormant");
            builder.HasIndex(member => member.BlocksDueAt).HasFilter("NOT is_dormant");
            builder.HasIndex(member => member.IsCrawling).HasFilter("is_crawling");
        }
    }
}
