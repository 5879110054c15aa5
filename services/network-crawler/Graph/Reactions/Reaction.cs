using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Reactions;

/// <summary>
/// All that one account's signals have said of one item. An affinity fades and is pruned, but a reaction stays, so
/// that old likes still tell a taste and are not recommended again.
/// </summary>
[PrimaryKey(nameof(AccountId), nameof(ItemId))]
internal sealed record Reaction(AccountId AccountId, ItemId ItemId, DateTimeOffset At)
{
    /// <summary>The weight of <see cref="Kinds"/>, by <see cref="ReactionRule.WeightOf"/>.</summary>
    public float Weight { get; init; }

    /// <summary>The weight of <see cref="TrustedKinds"/>.</summary>
    public float TrustedWeight { get; init; }

    public ReactionKinds Kinds { get; init; }

    /// <summary>
    /// The kinds that Bluesky or the admin key told of. What a member's token wrote counts only for that member and
    /// their followers.
    /// </summary>
    public ReactionKinds TrustedKinds { get; init; }

    /// <summary>A call to Weir made it, and not only the firehose.</summary>
    public bool IsFromApi { get; init; }

    internal sealed class Table : IEntityTypeConfiguration<Reaction>
    {
        public void Configure(EntityTypeBuilder<Reaction> builder)
        {
            builder.HasIndex(reaction => new { reaction.AccountId, reaction.Weight, reaction.At });
            builder.HasIndex(reaction => new { reaction.ItemId, reaction.TrustedWeight, reaction.At })
                .IncludeProperties(reaction => reaction.AccountId);
        }
    }
}
