using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Relationships;

/// <summary>An explicit edge. It carries both names, so that writing and listing touch one table.</summary>
[PrimaryKey(nameof(FromId), nameof(Kind), nameof(ToId))]
[Index(nameof(ToId), nameof(Kind), nameof(FromId))]
internal sealed record Edge(
    long FromId,
    long ToId,
    RelationshipKind Kind,
    EdgeOrigins Origins,
    DateTimeOffset UpdatedAt,
    string FromName,
    string ToName,
    string? Metadata)
{
    public EdgeKey Key => new(Kind, FromName, ToName);
}

/// <summary>Who says that an edge exists. It stands while any of them does, so a crawl never removes what the API wrote.</summary>
[Flags]
internal enum EdgeOrigins
{
    None = 0,
    Api = 1,
    Bluesky = 2,
    Semble = 4,
    All = Api | Bluesky | Semble,
}

internal sealed record EdgeKey(RelationshipKind Kind, string From, string To)
{
    public long FromId { get; } = NameId.Of(From);

    public long ToId { get; } = NameId.Of(To);
}

internal sealed record EdgeWrite(EdgeKey Key, DateTimeOffset At, string? Metadata = null)
{
    /// <summary>Found by a new member's first crawl.</summary>
    public bool IsInitial { get; init; }
}

/// <summary>How many edges of a kind lead to an account, a collection or a community.</summary>
[PrimaryKey(nameof(ToId), nameof(Kind))]
internal sealed record FollowerCount(long ToId, RelationshipKind Kind, int Count)
{
    public static bool IsKeptFor(RelationshipKind kind) =>
        kind is RelationshipKind.Follows or RelationshipKind.Subscribed or RelationshipKind.MemberOf;
}
