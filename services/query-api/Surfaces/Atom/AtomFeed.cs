namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>One of the feeds that every member has.</summary>
/// <param name="Name">Its name in the address, as in <c>/feeds/top.atom</c>.</param>
/// <param name="ReadAsync">Makes its entries for a member.</param>
internal sealed record AtomFeed(
    string Name, string Title, Func<AtomEntries, string, CancellationToken, Task<List<AtomEntry>>> ReadAsync)
{
    public static IReadOnlyList<AtomFeed> All { get; } =
    [
        new("top", "Top links", (entries, member, cancellation) => entries.TopLinksAsync(member, cancellation)),
        new("digest", "Daily digest", (entries, member, cancellation) => entries.DigestsAsync(member, cancellation)),
        new("alerts", "Alerts", (entries, member, cancellation) => entries.AlertsAsync(member, cancellation)),
    ];
}
