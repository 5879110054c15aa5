using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>
/// Builds replies in the form of XRPC, which is atproto's convention for HTTP APIs.
/// </summary>
internal static class XrpcReply
{
    private const string Json = "application/json; charset=utf-8";

    public static IResult Ok(JsonObject body) => Results.Bytes(Atproto.ToUtf8(body.WithoutNulls()), Json);

    public static IResult Error(string error, string message, int status = StatusCodes.Status400BadRequest) =>
        Results.Text(Atproto.ToUtf8(new JsonObject { ["error"] = error, ["message"] = message }), Json, status);

    public static IResult Invalid(string message) => Error("InvalidRequest", message);
}
