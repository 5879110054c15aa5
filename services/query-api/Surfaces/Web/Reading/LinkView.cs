using Weir.QueryApi.Ranking.Links;
using Weir.V1;

namespace Weir.QueryApi.Surfaces.Web.Reading;

/// <summary>The reader's choices on the top links page. What its address does not say is as they last had it.</summary>
/// <param name="Scope">A key in <see cref="Scopes"/>.</param>
/// <param name="Order">A key in <see cref="Orders"/>.</param>
public sealed record LinkView(string Scope, int Hours, string Order, int MinShares)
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

    public bool HidesReposts { get; init; }

    public bool HidesOpened { get; init; }

    public bool IsCompact { get; init; }

    // The next four are for one look, and are not remembered.
    public string Search { get; init; } = "";

    public string Site { get; init; } = "";

    public string Source { get; init; } = "";

    public bool IsOnlyNew { get; init; }

    public bool IsNarrowed => Search != "" || Site != "" || MinShares > 1 || IsOnlyNew || HidesOpened;

    /// <summary>Reads the choices from a query string. A value that makes no sense is left out.</summary>
    internal static LinkView In(IQueryCollection query, ReadingHabit habit)
    {
        var scope = query["scope"].ToString();
        var order = query["order"].ToString();
        var hasHours = int.TryParse(query["hours"], out var hours) && hours is > 0 and <= LinkQueries.MaxWindowHours;
        var hasMinShares = int.TryParse(query["min"], out var minShares) && minShares > 0;
        return new LinkView(
            Scope: Scopes.Any(known => known.Key == scope) ? scope : habit.Scope,
            Hours: hasHours ? hours : habit.Hours,
            Order: Orders.Any(known => known.Key == order) ? order : habit.Order,
            MinShares: hasMinShares ? minShares : habit.MinShares)
        {
            HidesReposts = Is("reposts", "hide", habit.HidesReposts),
            HidesOpened = Is("opened", "hide", habit.HidesOpened),
            IsCompact = Is("layout", "compact", habit.IsCompact),
            Search = query["q"].ToString().Trim(),
            Site = query["site"].ToString().Trim(),
            Source = query["source"].ToString().Trim(),
            IsOnlyNew = Is("only", "new", otherwise: false),
        };

        bool Is(string name, string value, bool otherwise) =>
            query.ContainsKey(name) ? query[name] == value : otherwise;
    }

    internal ReadingHabit AsHabit(ReadingHabit earlier) => earlier with
    {
        Scope = Scope,
        Hours = Hours,
        Order = Order,
        MinShares = MinShares,
        HidesReposts = HidesReposts,
        HidesOpened = HidesOpened,
        IsCompact = IsCompact,
    };

    internal ListTopLinksRequest ToRequest(string pageToken = "") => new()
    {
        Scope = Scopes.Single(scope => scope.Key == Scope).Value,
        Order = Orders.Single(order => order.Key == Order).Value,
        WindowHours = Hours,
        Query = Search,
        SearchShares = true,
        Domain = Site,
        Source = Source,
        MinShares = MinShares,
        ExcludeReposts = HidesReposts,
        IncludeComments = !IsCompact,
        PageToken = pageToken,
    };

    /// <summary>Returns the address of the posts behind a link, in the same scope and window.</summary>
    internal string AddressOf(Link link) => Addresses.With(
        "/link", ("url", link.CanonicalUrl), ("scope", Scope), ("hours", $"{Hours}"), ("source", Source));

    /// <summary>
    /// Returns the address with the choices that a page token depends on. Another tab may change the remembered ones.
    /// </summary>
    internal string Pin(string address) => Addresses.With(
        address,
        ("scope", Scope),
        ("hours", $"{Hours}"),
        ("order", Order),
        ("min", $"{MinShares}"),
        ("reposts", HidesReposts ? "hide" : "show"),
        ("layout", IsCompact ? "compact" : "full"));
}
