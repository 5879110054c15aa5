using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.QueryApi.Imports.Sources;
using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.QueryApi.Imports.Mutes;

/// <summary>
/// What was last read from a member's own Bluesky settings. It is apart from the mutes that they made in Weir, which
/// are edges, and it stays when their session lapses. The lists that they have muted are <see cref="Subscription"/>s.
/// </summary>
internal sealed class MuteImport
{
    public AccountId MemberId { get; init; }

    public required string Member { get; init; }

    public DateTimeOffset ImportedAt { get; init; }

    /// <summary>The DIDs of the muted accounts.</summary>
    public List<string> Accounts { get; init; } = [];

    public List<MutedWord> Words { get; init; } = [];

    /// <summary>The lists and feeds that the member has saved in Bluesky, which are offered as sources.</summary>
    public List<FoundSource> Saved { get; init; } = [];

    internal sealed class Table : IEntityTypeConfiguration<MuteImport>
    {
        public void Configure(EntityTypeBuilder<MuteImport> builder)
        {
            builder.HasKey(import => import.MemberId);
            builder.Property(import => import.MemberId).ValueGeneratedNever();
            builder.ComplexCollection(import => import.Words, words => words.ToJson());
            builder.ComplexCollection(import => import.Saved, saved => saved.ToJson());
        }
    }
}
