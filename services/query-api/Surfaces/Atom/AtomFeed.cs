using Weir.V1;

namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>One of a member's feeds.</summary>
/// <param name="Name">Its name in the address, as in <c>/feeds/top.atom</c>.</param>
/// <param name="ReadAsync">Makes its entries for a member.</param>
internal sealed record AtomFeed(
    string Name, string Title, Func<AtomEntries, string, CancellationToken, Task<List<AtomEntry>>> ReadAsync)
{
    /// <summary>The feeds that every member has.</summary>
    public static IReadOnlyList<AtomFeed> All { get; } =
    [
        new("top", "Top links", (entries, member, cancellation) => entries.TopLinksAsync(member, null, cancellation)),
        new("digest", "Daily digest", (entries, member, cancellation) => entries.DigestsAsync(member, cancellation)),
        new("alerts", "Alerts", (entries, member, cancellation) => entries.AlertsAsync(member, cancellation)),
    ];

    /// <summary>The top links of one of a member's sources. The feed is named by the source's id.</summary>
    public static AtomFeed Of(Source source) => new(
        source.Id, source.Name, (entries, member, cancellation) => entries.TopLinksAsync(member, source, cancellation));
}
