using Weir.QueryApi.Ranking.Links;

namespace Weir.QueryApi.Surfaces.Web.Reading;

/// <summary>How a member last had the front page, and when they were there.</summary>
[PrimaryKey(nameof(Member))]
internal sealed record ReadingHabit(string Member)
{
    public string Scope { get; init; } = "network";

    public int Hours { get; init; } = LinkQueries.DefaultWindowHours;

    public string Order { get; init; } = "best";

    public int MinShares { get; init; } = 1;

    public bool HidesReposts { get; init; }

    public bool HidesOpened { get; init; }

    public bool IsCompact { get; init; }

    public DateTimeOffset? SeenAt { get; init; }

    /// <summary>When the visit before the current one ended.</summary>
    public DateTimeOffset? LastVisitAt { get; init; }
}
