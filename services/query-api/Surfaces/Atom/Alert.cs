using Weir.Shared.Ids;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>
/// A link that met one of a member's rules. It is in their alerts once, however many rules it meets later.
/// </summary>
/// <param name="EntryId">
/// The link's id at the time. It goes on naming the feed entry after the link has been merged.
/// </param>
/// <param name="Rule">The rule in words, as it was then.</param>
/// <param name="RuleAddedAt">
/// Tells which membership it belongs to, since a rule can be met just after a removal.
/// </param>
[PrimaryKey(nameof(Member), nameof(LinkId))]
[Index(nameof(LinkId))]
internal sealed record Alert(
    string Member, LinkId LinkId, LinkId EntryId, DateTimeOffset MetAt, string Rule, DateTimeOffset RuleAddedAt);
