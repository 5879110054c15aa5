using Weir.QueryApi.Ranking.Links;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web;

/// <summary>The reader's choices on the top links page, as the page's address holds them.</summary>
/// <param name="Scope">A key in <see cref="Scopes"/>.</param>
/// <param name="Order">A key in <see cref="Orders"/>.</param>
public sealed record LinkView(string Scope, int Hours, string Order, string Search, int MinShares)
{
    public static IReadOnlyList<(string Key, string Label, Scope Value)> Scopes { get; } =
    [
        ("follows", "My follows", V1.Scope.Follows),
        ("network", "Extended network", V1.Scope.Network),
        ("everyone", "Everyone", V1.Scope.Global),
    ];

    public static IReadOnlyList<(string Key, string Label, LinkOrder Value)> Orders { get; } =
    [
        ("best", "Best", LinkOrder.Best),
        ("top", "Most shared", LinkOrder.Score),
        ("new", "Newest", LinkOrder.NewestStories),
        ("personal", "Closest to me", LinkOrder.Personal),
    ];

    public bool IsNarrowed => Search != "" || MinShares > 1;

    /// <summary>Reads the choices from a query string. A value that makes no sense means the default.</summary>
    internal static LinkView In(IQueryCollection query)
    {
        var scope = query["scope"].ToString();
        var order = query["order"].ToString();
        var hasHours = int.TryParse(query["hours"], out var hours) && hours is > 0 and <= LinkQueries.MaxWindowHours;
        var hasMinShares = int.TryParse(query["min"], out var minShares) && minShares > 0;
        return new LinkView(
            Scope: Scopes.Any(known => known.Key == scope) ? scope : "network",
            Hours: hasHours ? hours : LinkQueries.DefaultWindowHours,
            Order: Orders.Any(known => known.Key == order) ? order : "best",
            Search: query["q"].ToString().Trim(),
            MinShares: hasMinShares ? minShares : 1);
    }

    internal ListTopLinksRequest ToRequest(string pageToken = "") => new()
    {
        Scope = Scopes.Single(scope => scope.Key == Scope).Value,
        Order = Orders.Single(order => order.Key == Order).Value,
        WindowHours = Hours,
        Query = Search,
        MinShares = MinShares,
        PageToken = pageToken,
    };

    /// <summary>Returns the address of the posts behind a link, in the same scope and window.</summary>
    internal string AddressOf(Link link) =>
        Addresses.With("/link", ("url", link.CanonicalUrl), ("scope", Scope), ("hours", $"{Hours}"));
}
