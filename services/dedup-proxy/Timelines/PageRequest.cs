using System.Globalization;

namespace Weir.DedupProxy.Timelines;

/// <summary>
/// An app's request for a page, and the requests that follow from it. Parameters keep the app's own spelling.
/// </summary>
internal sealed class PageRequest
{
    private const int DefaultLimit = 20;

    /// <summary>The longest page that Mastodon sends.</summary>
    private const int FullPage = 40;

    private readonly string _path;
    private readonly string[] _parameters;
    private readonly int _askedLimit;

    /// <param name="mayWiden">Whether a poll may ask the upstream for more entries than the app did.</param>
    public PageRequest(HttpRequest request, bool mayWiden)
    {
        var query = request.Query;
        _path = request.Path.ToUriComponent();
        _parameters = (request.QueryString.Value ?? "").TrimStart('?')
            .Split('&', StringSplitOptions.RemoveEmptyEntries);
        _askedLimit = int.TryParse(query["limit"], CultureInfo.InvariantCulture, out var limit) && limit > 0
            ? limit
            : DefaultLimit;
        IsOldestFirst = ValueOf("min_id") is not null;
        AboveId = ValueOf("min_id") ?? ValueOf("since_id");
        Span = new TimelineSpan(
            TimelineSpan.PositionOf(AboveId) ?? TimelineSpan.Oldest,
            TimelineSpan.PositionOf(ValueOf("max_id")) ?? TimelineSpan.Newest);
        IsWidened = mayWiden && IsPoll && _askedLimit < FullPage;

        string? ValueOf(string name) => query[name].LastOrDefault() is { Length: > 0 } value ? value : null;
    }

    /// <summary>
    /// <c>min_id</c> asks for the entries right above it. Any other request reads downwards, <c>since_id</c> included.
    /// </summary>
    public bool IsOldestFirst { get; }

    /// <summary>For a poll, the id of the entry above which the app wants what is new.</summary>
    public string? AboveId { get; }

    public bool IsPoll => AboveId is not null;

    /// <summary>
    /// Whether the upstream is asked for a full page at once. A poll mostly finds little, and a page that is far from
    /// full then shows that there is no more, without a second request.
    /// </summary>
    public bool IsWidened { get; }

    /// <summary>The part of the timeline between the request's bounds.</summary>
    public TimelineSpan Span { get; }

    /// <summary>The parameter that moves in the request's direction.</summary>
    public string Bound => IsOldestFirst ? "min_id" : "max_id";

    /// <summary>The relation of the upstream's link in that direction.</summary>
    public string Relation => IsOldestFirst ? "prev" : "next";

    /// <summary>How many entries the app takes for a full page.</summary>
    public int Limit => Math.Min(_askedLimit, FullPage);

    /// <summary>The query of the app's request, but for a full page.</summary>
    public string WidenedQuery => QueryWith(["limit"], FullLimit);

    private string FullLimit => string.Create(CultureInfo.InvariantCulture, $"limit={Math.Max(_askedLimit, FullPage)}");

    /// <summary>How many entries the upstream was asked for.</summary>
    public int LimitOf(bool isRefill) => isRefill || IsWidened ? FullPage : Limit;

    /// <summary>Returns the path and query for a full page further on. The request's other bound stays.</summary>
    public string Continuing(string cursor) => _path + QueryWith([Bound, "limit"], FullLimit, Parameter(Bound, cursor));

    /// <summary>
    /// Returns a <c>Link</c> header. The link to older entries comes first, since some apps read only the first.
    /// </summary>
    public string Links(string origin, string oldest, string newest)
    {
        string[] dropped = ["max_id", "min_id", "since_id", "access_token"];
        var older = origin + _path + QueryWith(dropped, Parameter("max_id", oldest));
        var newer = origin + _path + QueryWith(dropped, Parameter("min_id", newest));
        return $"<{older}>; rel=\"next\", <{newer}>; rel=\"prev\"";
    }

    private static string Parameter(string name, string value) => $"{name}={Uri.EscapeDataString(value)}";

    private string QueryWith(string[] dropped, params string[] added)
    {
        var kept = _parameters.Where(parameter => !dropped.Contains(Uri.UnescapeDataString(parameter.Split('=')[0])))
            .Select(parameter => parameter.Replace("<", "%3C").Replace(">", "%3E"));
        return $"?{string.Join('&', kept.Concat(added))}";
    }
}
