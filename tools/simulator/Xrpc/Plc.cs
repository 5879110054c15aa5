using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

internal static class Plc
{
    public static void MapPlc(this IEndpointRouteBuilder routes, BlueskyNetwork network) =>
        routes.MapGet("/did:plc:{id}", (string id, HttpRequest request) => network.Find($"did:plc:{id}") is { } account
            ? Results.Bytes(Atproto.Utf8(Document(account, request)), "application/did+ld+json; charset=utf-8")
            : Results.NotFound(new { message = $"DID not registered: did:plc:{id}" }));

    public static JsonObject Document(Account account, HttpRequest request) => new()
    {
        ["@context"] = new JsonArray("https://www.w3.org/ns/did/v1", "https://w3id.org/security/multikey/v1"),
        ["id"] = account.Did,
        ["alsoKnownAs"] = new JsonArray($"at://{account.Handle}"),
        ["verificationMethod"] = account.SigningKey is null ? [] : new JsonArray(new JsonObject
        {
            ["id"] = $"{account.Did}#atproto",
            ["type"] = "Multikey",
            ["controller"] = account.Did,
            ["publicKeyMultibase"] = account.SigningKey,
        }),
        ["service"] = new JsonArray(new JsonObject
        {
            ["id"] = "#atproto_pds",
            ["type"] = "AtprotoPersonalDataServer",

            // The name that the caller reached us by also works from another container.
            ["serviceEndpoint"] = $"http://{request.Host}",
        }),
    };
}
