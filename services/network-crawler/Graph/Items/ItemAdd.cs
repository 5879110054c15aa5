using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>An activity that is not a Bluesky post: a saved link, or one that was written through the API.</summary>
/// <param name="Id">The <see cref="NameId"/> of the activity's id.</param>
/// <param name="CreatedAt">The time that its writer gave it, or the time of its removal.</param>
[Index(nameof(ActorId), nameof(CreatedAt))]
[Index(nameof(ItemId))]
internal sealed record ItemAdd(
    [property: DatabaseGenerated(DatabaseGeneratedOption.None)] long Id,
    long Version,
    AccountId ActorId,
    ItemId ItemId,
    DateTimeOffset CreatedAt,
    bool IsRemoved)
{
    /// <summary>The actor's DID. It is null once removed, and in rows from release 1.0.</summary>
    public string? Actor { get; init; }

    public string? Text { get; init; }

    public bool IsFromMember { get; init; }

    /// <summary>When it was really written, which nobody can backdate. It is null in rows from release 1.0.</summary>
    public DateTimeOffset? WrittenAt { get; init; }

    internal sealed class Table : IEntityTypeConfiguration<ItemAdd>
    {
        /// <summary>The SQL condition for an activity that may be shown to strangers because it is new.</summary>
        public const string IsPublic = "NOT is_removed AND NOT is_from_member";

        public void Configure(EntityTypeBuilder<ItemAdd> builder) =>
            builder.HasIndex(add => add.CreatedAt).HasFilter(IsPublic);
    }
}
