using System.Globalization;
using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

internal static class XrpcReply
{
    private const string Json = "application/json; charset=utf-8";

    public static IResult Ok(JsonObject body) => Results.Bytes(Atproto.Utf8(body.WithoutNulls()), Json);

    public static IResult Error(string error, string message, int status = StatusCodes.Status400BadRequest) =>
        Results.Text(Atproto.Utf8(new JsonObject { ["error"] = error, ["message"] = message }), Json, status);

    public static IResult Invalid(string message) => Error("InvalidRequest", message);

    /// <summary>Maps a query, refusing a <c>limit</c> outside the lexicons' 1 to 100.</summary>
    public static void MapQuery(this IEndpointRouteBuilder routes, string method, Func<HttpRequest, IResult> reply) =>
        routes.MapGet($"/xrpc/{method}", context =>
            (context.Request.Limit() is >= 1 and <= 100 ? reply(context.Request) : Invalid("Error: limit must be from 1 to 100"))
                .ExecuteAsync(context));

    public static string Text(this HttpRequest request, string name) => request.Query[name].ToString();

    public static int Limit(this HttpRequest request) => request.Text("limit") switch
    {
        "" => 50,
        var text => int.TryParse(text, CultureInfo.InvariantCulture, out var limit) ? limit : 0,
    };
}
