using Weir.QueryApi.Links;
using Weir.V1;

namespace Weir.QueryApi.Web;

/// <summary>The toggles of the top links page, as its address keeps them. A value that makes no sense means the default.</summary>
public sealed record LinkView(string Scope, int Hours, string Order, string Search, int MinShares)
{
    public static IReadOnlyList<(string Key, string Label, Scope Value)> Scopes { get; } =
        [
            ("follows", "My follows", V1.Scope.Follows),
            ("network", "Extended network", V1.Scope.Network),
            ("everyone", "Everyone", V1.Scope.Global),
        ];

    public static IReadOnlyList<(string Key, string Label, LinkOrder Value)> Orders { get; } =
        [("top", "Most shared", LinkOrder.Score), ("new", "Newest", LinkOrder.Newest), ("personal", "Closest to me", LinkOrder.Personal)];

    public bool IsNarrowed => Search != "" || MinShares > 1;

    internal static LinkView In(IQueryCollection query) => new(
        Scopes.Any(scope => scope.Key == query["scope"]) ? query["scope"].ToString() : "network",
        int.TryParse(query["hours"], out var hours) && hours is > 0 and <= LinkQueries.MaxWindowHours ? hours : 24,
        Orders.Any(order => order.Key == query["order"]) ? query["order"].ToString() : "top",
        query["q"].ToString().Trim(),
        int.TryParse(query["min"], out var least) && least > 0 ? least : 1);

    internal ListTopLinksRequest ToRequest(string? pageToken = null) => new()
    {
        Scope = Scopes.Single(scope => scope.Key == Scope).Value,
        Order = Orders.Single(order => order.Key == Order).Value,
        WindowHours = Hours,
        Query = Search,
        MinShares = MinShares,
        PageToken = pageToken ?? "",
    };

    internal string AddressOf(Link link) => Addresses.With("/link", ("url", link.CanonicalUrl), ("scope", Scope), ("hours", $"{Hours}"));
}
