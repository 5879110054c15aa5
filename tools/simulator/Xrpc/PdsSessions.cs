using System.Collections.Concurrent;
using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>
/// Serves the PDS routes that sign in, write a record and sign out. Every account has the same
/// app password.
/// </summary>
public static class PdsSessions
{
    public const string AppPassword = "demo-demo-demo-demo";

    private static readonly IResult Refused = XrpcReply.Error(
        "AuthenticationRequired", "Invalid identifier or password", StatusCodes.Status401Unauthorized);

    internal static void MapPdsSessions(this IEndpointRouteBuilder routes, BlueskyNetwork network)
    {
        // A session is found by the whole value of its Authorization header.
        var sessions = new ConcurrentDictionary<string, Account>();
        routes.MapPost("/xrpc/com.atproto.server.createSession", (JsonObject body) =>
            CreateSession(network, sessions, body));
        routes.MapPost("/xrpc/com.atproto.server.deleteSession", (HttpRequest request) =>
            DeleteSession(sessions, request));
        routes.MapPost("/xrpc/com.atproto.repo.putRecord", (HttpRequest request, JsonObject body) =>
            PutRecord(sessions, request, body));
    }

    private static IResult CreateSession(
        BlueskyNetwork network, ConcurrentDictionary<string, Account> sessions, JsonObject body)
    {
        var account = network.FindActive((string?)body["identifier"] ?? "");
        if (account is null || (string?)body["password"] != AppPassword)
        {
            return Refused;
        }

        var token = Guid.NewGuid().ToString("N");
        sessions[$"Bearer {token}"] = account;
        return XrpcReply.Ok(new JsonObject
        {
            ["did"] = account.Did,
            ["handle"] = account.Handle,
            ["accessJwt"] = token,
            ["refreshJwt"] = token,
        });
    }

    private static IResult DeleteSession(ConcurrentDictionary<string, Account> sessions, HttpRequest request)
    {
        var existed = sessions.TryRemove(request.Headers.Authorization.ToString(), out _);
        return existed ? Results.Ok() : Refused;
    }

    private static IResult PutRecord(
        ConcurrentDictionary<string, Account> sessions, HttpRequest request, JsonObject body)
    {
        var account = sessions.GetValueOrDefault(request.Headers.Authorization.ToString());
        if (account is null || (string?)body["repo"] != account.Did)
        {
            return Refused;
        }

        var value = body["record"]!.DeepClone().AsObject();
        value.Remove("$type");
        var record = account.Put((string)body["collection"]!, value, (string?)body["rkey"]);
        return XrpcReply.Ok(record.StrongRef());
    }
}
