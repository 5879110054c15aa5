using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Activities;
using Weir.Shared.Ids;
using Weir.Shared.Links;

namespace Weir.ActivityFanout.Saves;

/// <summary>
/// One record or call by which an actor added an item. <see cref="MergeRule"/> makes activities of them.
/// </summary>
internal sealed record Addition : Content
{
    public required ActivityId Id { get; init; }

    public required AccountId ActorId { get; init; }

    /// <summary>For a card and its collection entries, the item is the card's AT-URI.</summary>
    public required ItemId ItemId { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>When it was last written here. An addition that makes no activity expires by this time.</summary>
    public required DateTimeOffset StoredAt { get; init; }

    public required AdditionKind Kind { get; init; }

    public bool IsRemoved { get; init; }

    /// <summary>True for a card that was fetched only to give an entry its link. It makes no activity itself.</summary>
    public bool IsLookedUp { get; init; }

    public string Actor { get; init; } = "";

    public string Item { get; init; } = "";

    public string Revision { get; init; } = "";

    public string[] Collections { get; init; } = [];

    /// <summary>
    /// True when a member's token made the call. It is null only in rows that release 1.0 wrote, and a trigger on the
    /// table gives the actors of such rows the right to add to their collections.
    /// </summary>
    public bool? IsFromMember { get; init; }

    /// <summary>What it counts towards <see cref="FeedOptions.MemberActivityBytes"/>, if it is a member's.</summary>
    public int? MemberBytes { get; init; }

    [NotMapped]
    public bool IsCall => Kind is AdditionKind.Call or AdditionKind.JoiningCall;

    /// <summary>For a collection entry, the id of its card's addition.</summary>
    [NotMapped]
    public ActivityId CardId => new(ItemId.Value);

    [NotMapped]
    public SaveKey Key => new(ActorId, ItemId);

    /// <summary>Returns the same addition as removed, with nothing left of what it said.</summary>
    public Addition ToTombstone(DateTimeOffset now) => new()
    {
        Id = Id,
        ActorId = ActorId,
        ItemId = ItemId,
        CreatedAt = CreatedAt,
        StoredAt = now,
        Kind = Kind,
        IsRemoved = true,
    };

    internal sealed class Configuration : IEntityTypeConfiguration<Addition>
    {
        public void Configure(EntityTypeBuilder<Addition> builder)
        {
            builder.ToTable("additions").Property(addition => addition.Id).ValueGeneratedNever();
            Card.MapColumns(builder, addition => addition.Card);
            builder.HasIndex(addition => new { addition.ActorId, addition.ItemId });
            builder.HasIndex(addition => addition.ItemId);
            builder.HasIndex(addition => addition.StoredAt).HasFilter("is_removed");
            builder.HasIndex(addition => new { addition.ActorId, addition.MemberBytes })
                .HasFilter("member_bytes IS NOT NULL");
        }
    }
}
