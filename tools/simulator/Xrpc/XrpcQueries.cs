using System.Globalization;

namespace Weir.Simulator.Xrpc;

/// <summary>
/// Maps XRPC queries, which are GET requests under <c>/xrpc</c>, and reads their parameters.
/// </summary>
internal static class XrpcQueries
{
    private const int DefaultLimit = 50;
    private const int MaxLimit = 100;

    /// <summary>
    /// Maps a query. A request whose <c>limit</c> the lexicons do not allow is refused before
    /// it reaches the handler.
    /// </summary>
    public static void MapQuery(this IEndpointRouteBuilder routes, string method, Func<HttpRequest, IResult> handler)
    {
        routes.MapGet($"/xrpc/{method}", context =>
        {
            var reply = HasValidLimit(context.Request)
                ? handler(context.Request)
                : XrpcReply.Invalid($"Error: limit must be from 1 to {MaxLimit}");
            return reply.ExecuteAsync(context);
        });
    }

    /// <summary>Returns a query parameter, or an empty string if it is missing.</summary>
    public static string Parameter(this HttpRequest request, string name) => request.Query[name].ToString();

    public static int Limit(this HttpRequest request)
    {
        var text = request.Parameter("limit");
        return text.Length == 0 ? DefaultLimit : int.Parse(text, CultureInfo.InvariantCulture);
    }

    private static bool HasValidLimit(HttpRequest request)
    {
        var text = request.Parameter("limit");
        if (text.Length == 0)
        {
            return true;
        }

        return int.TryParse(text, CultureInfo.InvariantCulture, out var limit) && limit is >= 1 and <= MaxLimit;
    }
}
