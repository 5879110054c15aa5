using System.Text.RegularExpressions;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using Weir.ActivityFanout.Follows;
using Weir.ActivityFanout.Saves;

namespace Weir.ActivityFanout.Collections;

/// <summary>
/// Who owns a collection, and whether it is open. It stays when the collection's activities are gone.
/// </summary>
/// <param name="Owner">A DID, or the authority of the AT-URI that names the collection.</param>
/// <param name="IsOpen">True when every member may add to it.</param>
/// <param name="IsFromMember">
/// True when the owner's token began it. Only these count towards the owner's limit, which others could otherwise use
/// up by naming collections under the owner's AT-URI.
/// </param>
internal sealed partial record CollectionRow(TargetId Id, string Name, string Owner, bool IsOpen, bool IsFromMember)
{
    /// <summary>Returns the collection as it is if <paramref name="first"/> is the first addition to it.</summary>
    public static CollectionRow BegunBy(Addition first, string name)
    {
        var atUri = AtUriAuthority().Match(name);
        var owner = atUri.Success ? atUri.Groups["authority"].Value : first.Actor;
        return new CollectionRow(TargetId.OfCollection(name), name, owner, IsOpen: false, first.IsFromMember == true);
    }

    // The database function grant_collection, which serves release 1.0's writes, has the same pattern.
    [GeneratedRegex("^at://(?<authority>[^/]+)")]
    private static partial Regex AtUriAuthority();

    internal sealed class Configuration : IEntityTypeConfiguration<CollectionRow>
    {
        public void Configure(EntityTypeBuilder<CollectionRow> builder)
        {
            builder.ToTable("collections").Property(collection => collection.Id).ValueGeneratedNever();

            // A hash index has no limit on the length of its key.
            builder.HasIndex(collection => collection.Owner).HasMethod("hash").HasFilter("is_from_member");
        }
    }
}
