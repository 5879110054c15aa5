using Weir.V1;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>A member's use of a list or a feed: as a source to read, or as a list that they have muted.</summary>
/// <param name="Member">A DID, or <see cref="Operator"/>.</param>
/// <param name="Uri">What the member added. For a starter pack, the source is the pack's list.</param>
[PrimaryKey(nameof(Member), nameof(SourceId), nameof(IsMute))]
[Index(nameof(SourceId))]
internal sealed record Subscription(
    string Member, SourceId SourceId, bool IsMute, SourceKind Kind, string Uri, string Name, DateTimeOffset AddedAt)
{
    /// <summary>Stands for the member of a source that the admin key added for nobody in particular.</summary>
    public const string Operator = "";
}
