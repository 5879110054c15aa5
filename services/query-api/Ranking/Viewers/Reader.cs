namespace Weir.QueryApi.Ranking.Viewers;

/// <summary>Whom a query is for, as the surface that took the request has established it.</summary>
/// <param name="Did">The viewer, whose exclusions apply. It is null for a query that is for no account.</param>
/// <param name="IsSignedIn">False where anyone can read the answer.</param>
internal sealed record Reader(string? Did, bool IsSignedIn = true)
{
    public static Reader Anonymous { get; } = new(Did: null, IsSignedIn: false);
}
