using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Activities;

namespace Weir.ActivityFanout.Saves;

/// <summary>Of two additions at one time, the earlier kind names the activity.</summary>
internal enum AdditionKind
{
    Card = 0,

    /// <summary>A call that made an activity.</summary>
    Call = 1,

    /// <summary>A record that puts a card in a collection. It counts only while the card is there.</summary>
    CollectionEntry = 2,

    /// <summary>A call that fell within an existing activity's window, and took its time.</summary>
    JoiningCall = 3,
}

/// <summary>One record or call by which an actor added an item. <see cref="MergeRule"/> makes activities of them.</summary>
internal sealed record Addition : Content
{
    public required long Id { get; init; }

    public required long ActorId { get; init; }

    /// <summary>For a card and its collection entries, the card's own <see cref="Id"/>.</summary>
    public required long ItemId { get; init; }

    public required DateTimeOffset CreatedAt { get; init; }

    /// <summary>When it was last written here. What makes no activity expires by this.</summary>
    public required DateTimeOffset StoredAt { get; init; }

    public required AdditionKind Kind { get; init; }

    public bool IsRemoved { get; init; }

    /// <summary>A card that was fetched only because an entry points at it. It lends its link, and makes no activity itself.</summary>
    public bool IsLookedUp { get; init; }

    public string Actor { get; init; } = "";

    public string Item { get; init; } = "";

    public string Revision { get; init; } = "";

    public string[] Collections { get; init; } = [];

    public bool IsCall => Kind is AdditionKind.Call or AdditionKind.JoiningCall;

    public SaveKey Key => new(ActorId, ItemId);

    /// <summary>The same addition with nothing left of what it said.</summary>
    public Addition Removed(DateTimeOffset now) =>
        new() { Id = Id, ActorId = ActorId, ItemId = ItemId, CreatedAt = CreatedAt, StoredAt = now, Kind = Kind, IsRemoved = true };

    internal sealed class Table : IEntityTypeConfiguration<Addition>
    {
        public void Configure(EntityTypeBuilder<Addition> builder)
        {
            builder.ToTable("additions").Property(addition => addition.Id).ValueGeneratedNever();
            builder.HasIndex(addition => new { addition.ActorId, addition.ItemId });
            builder.HasIndex(addition => addition.ItemId).HasFilter($"kind = {AdditionKind.CollectionEntry:D}");
            builder.HasIndex(addition => addition.StoredAt).HasFilter("is_removed");
        }
    }
}

internal readonly record struct SaveKey(long ActorId, long ItemId);

/// <summary>A collection's owner took another account's entry out. It is kept for good, since that entry's record lives on.</summary>
internal sealed record Eviction(long AdditionId, long CollectionId)
{
    internal sealed class Table : IEntityTypeConfiguration<Eviction>
    {
        public void Configure(EntityTypeBuilder<Eviction> builder) =>
            builder.ToTable("evictions").HasKey(eviction => new { eviction.AdditionId, eviction.CollectionId });
    }
}
