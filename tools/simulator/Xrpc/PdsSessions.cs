using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>Signing in and writing a record. Every account has the same app password.</summary>
public static class PdsSessions
{
    public const string AppPassword = "demo-demo-demo-demo";

    internal static void MapPdsSessions(this IEndpointRouteBuilder routes, BlueskyNetwork network)
    {
        var sessions = new ConcurrentDictionary<string, Account>();
        var refused = XrpcReply.Error("AuthenticationRequired", "Invalid identifier or password", StatusCodes.Status401Unauthorized);

        routes.MapPost("/xrpc/com.atproto.server.createSession", (JsonObject body) =>
        {
            if (network.Find((string?)body["identifier"] ?? "") is not { Active: true } account || (string?)body["password"] != AppPassword)
            {
                return refused;
            }

            var token = Guid.NewGuid().ToString("N");
            sessions[$"Bearer {token}"] = account;
            return XrpcReply.Ok(
                new() { ["did"] = account.Did, ["handle"] = account.Handle, ["accessJwt"] = token, ["refreshJwt"] = token });
        });

        routes.MapPost("/xrpc/com.atproto.server.deleteSession", (HttpRequest request) =>
            sessions.TryRemove(request.Headers.Authorization.ToString(), out _) ? Results.Ok() : refused);

        routes.MapPost("/xrpc/com.atproto.repo.putRecord", (HttpRequest request, JsonObject body) =>
        {
            if (!sessions.TryGetValue(request.Headers.Authorization.ToString(), out var account) || (string?)body["repo"] != account.Did)
            {
                return refused;
            }

            var value = body["record"]!.DeepClone().AsObject();
            value.Remove("$type");
            return XrpcReply.Ok(account.Put((string)body["collection"]!, value, (string?)body["rkey"]).StrongRef());
        });
    }
}
