using System.Text.Json.Nodes;
using Weir.Simulator.Bluesky;

namespace Weir.Simulator.Xrpc;

/// <summary>
/// Stands in for the PLC directory, whose DID documents give each account's handle, signing key
/// and PDS.
/// </summary>
internal static class Plc
{
    public static void MapPlc(this IEndpointRouteBuilder routes, BlueskyNetwork network) =>
        routes.MapGet("/did:plc:{id}", (string id, HttpRequest request) => Resolve(network, $"did:plc:{id}", request));

    public static JsonObject Document(Account account, HttpRequest request) => new()
    {
        ["@context"] = new JsonArray("https://www.w3.org/ns/did/v1", "https://w3id.org/security/multikey/v1"),
        ["id"] = account.Did,
        ["alsoKnownAs"] = new JsonArray($"at://{account.Handle}"),
        ["verificationMethod"] = account.SigningKey is null ? [] : new JsonArray(VerificationMethod(account)),
        ["service"] = new JsonArray(new JsonObject
        {
            ["id"] = "#atproto_pds",
            ["type"] = "AtprotoPersonalDataServer",

            // This is the host name that the caller used, so it also works from another container.
            ["serviceEndpoint"] = $"http://{request.Host}",
        }),
    };

    private static IResult Resolve(BlueskyNetwork network, string did, HttpRequest request)
    {
        var account = network.Find(did);
        if (account is null)
        {
            return Results.NotFound(new { message = $"DID not registered: {did}" });
        }

        return Results.Bytes(Atproto.ToUtf8(Document(account, request)), "application/did+ld+json; charset=utf-8");
    }

    private static JsonObject VerificationMethod(Account account) => new()
    {
        ["id"] = $"{account.Did}#atproto",
        ["type"] = "Multikey",
        ["controller"] = account.Did,
        ["publicKeyMultibase"] = account.SigningKey,
    };
}
