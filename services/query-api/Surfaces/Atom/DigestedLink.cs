using Weir.Shared.Ids;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>A link that was in a member's digest, and so is left out of the next day's.</summary>
[PrimaryKey(nameof(Member), nameof(Day), nameof(LinkId))]
internal sealed record DigestedLink(string Member, DateOnly Day, LinkId LinkId, DateTimeOffset NotedAt);
