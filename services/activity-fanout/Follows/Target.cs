using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.Contracts.Messages;
using Weir.Shared.Ids;

namespace Weir.ActivityFanout.Follows;

/// <summary>Something that can be followed: an account or a collection.</summary>
internal sealed record Target
{
    public required long Id { get; init; }

    public int Followers { get; init; }

    /// <summary>True once it has had an activity over the threshold, so that its followers' reads must look at its timeline.</summary>
    public bool IsMerged { get; init; }

    public bool IsHidden { get; init; }

    /// <summary>The time of the account's latest change of status.</summary>
    public DateTimeOffset? StatusAt { get; init; }

    /// <summary>The account was deleted at this time. Nothing from before it may come back.</summary>
    public DateTimeOffset? ErasedUntil { get; init; }

    /// <summary>What the account's labels ask for.</summary>
    public Restrictions Restrictions { get; init; }

    public long RestrictionsVersion { get; init; }

    public static long OfAccount(string did) => NameId.Of(did);

    /// <summary>A collection's name is any text, and so could also be a DID.</summary>
    public static long OfCollection(string name) => NameId.Of($"collection {name}");

    public bool HasErased(DateTimeOffset time) => time <= ErasedUntil;

    internal sealed class Table : IEntityTypeConfiguration<Target>
    {
        public void Configure(EntityTypeBuilder<Target> builder)
        {
            builder.ToTable("targets").Property(target => target.Id).ValueGeneratedNever();
            builder.HasIndex(target => target.Id, "merged").HasDatabaseName("ix_targets_merged").HasFilter("is_merged");
        }
    }
}
