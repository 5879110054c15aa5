using System.Globalization;

namespace Weir.DedupProxy.Timelines;

/// <summary>
/// An app's request for a page, and the requests that follow from it. Parameters keep the app's own spelling.
/// </summary>
internal sealed class PageRequest(HttpRequest request)
{
    private const int DefaultLimit = 20;
    private const int MaxLimit = 40;

    private readonly string[] _parameters = (request.QueryString.Value ?? "").TrimStart('?').Split(
        '&', StringSplitOptions.RemoveEmptyEntries);

    /// <summary>
    /// <c>min_id</c> asks for the entries right above it. Any other request reads downwards, <c>since_id</c> included.
    /// </summary>
    public bool IsOldestFirst { get; } = request.Query["min_id"].ToString().Length > 0;

    /// <summary>The parameter that moves in the request's direction.</summary>
    public string Bound => IsOldestFirst ? "min_id" : "max_id";

    /// <summary>The relation of the upstream's link in that direction.</summary>
    public string Relation => IsOldestFirst ? "prev" : "next";

    public int Limit => int.TryParse(request.Query["limit"], CultureInfo.InvariantCulture, out var limit) && limit > 0
        ? Math.Min(limit, MaxLimit)
        : DefaultLimit;

    /// <summary>Returns the path and query of the same request, further on. Its other bound stays.</summary>
    public string Continuing(string cursor) => With(Bound, cursor, [Bound]);

    /// <summary>
    /// Returns a <c>Link</c> header. The link to older entries comes first, since some apps read only the first.
    /// </summary>
    public string Links(string origin, string oldest, string newest)
    {
        string[] dropped = ["max_id", "min_id", "since_id", "access_token"];
        var older = origin + With("max_id", oldest, dropped);
        var newer = origin + With("min_id", newest, dropped);
        return $"<{older}>; rel=\"next\", <{newer}>; rel=\"prev\"";
    }

    private string With(string bound, string cursor, string[] dropped)
    {
        var kept = _parameters.Where(parameter => !dropped.Contains(Uri.UnescapeDataString(parameter.Split('=')[0])))
            .Select(parameter => parameter.Replace("<", "%3C").Replace(">", "%3E"));
        var query = string.Join('&', kept.Append($"{bound}={Uri.EscapeDataString(cursor)}"));
        return $"{request.Path.ToUriComponent()}?{query}";
    }
}
