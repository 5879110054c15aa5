using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http.Features;
using Weir.Simulator.Faults;
using Weir.Simulator.Xrpc;

namespace Weir.Simulator.Jetstream;

/// <summary>
/// Serves Jetstream's routes: a WebSocket for each version of the protocol, and the zstd
/// dictionary.
/// </summary>
internal static class JetstreamEndpoints
{
    // RFC 6455, section 1.3, fixes this value.
    private const string HandshakeSuffix = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

    /// <summary>
    /// Maps the routes. The public hosts answer 414 to a long list of DIDs, and Kestrel's limit
    /// of 8 KB on the request line does the same here.
    /// </summary>
    public static void MapJetstream(this IEndpointRouteBuilder routes, Func<HttpContext, JetstreamHost> hostOf)
    {
        routes.MapGet(JetstreamHost.V1Path, context => SubscribeToV1Async(context, hostOf(context)));
        routes.MapGet(JetstreamHost.V2Path, context => SubscribeToV2Async(context, hostOf(context)));
        routes.MapQuery("network.bsky.jetstream.getZstdDictionary", request =>
            GetDictionary(hostOf(request.HttpContext), request.Parameter("id")));
    }

    private static IResult GetDictionary(JetstreamHost host, string id)
    {
        if (host.Legacy)
        {
            return Results.NotFound();
        }

        if (id.Length > 0 && id != $"{host.DictionaryId}")
        {
            return XrpcReply.Error("DictionaryNotFound", $"no dictionary {id}");
        }

        return Results.Bytes(ZstdDictionaries.V2(host.DictionaryId));
    }

    private static Task SubscribeToV1Async(HttpContext context, JetstreamHost host) =>
        SubscribeAsync(context, host, host.Legacy ? Wire.LegacyV1 : Wire.V1);

    private static Task SubscribeToV2Async(HttpContext context, JetstreamHost host) =>
        host.Legacy ? Results.NotFound().ExecuteAsync(context) : SubscribeAsync(context, host, Wire.V2);

    private static async Task SubscribeAsync(HttpContext context, JetstreamHost host, Wire wire)
    {
        if (host.Down)
        {
            await Fault.Unavailable(context);
            return;
        }

        try
        {
            var subscription = Subscription.Parse(context.Request, host, wire);
            var stream = new SingleWriterStream(await UpgradeAsync(context));
            await new Subscriber(host, subscription, context, stream).RunAsync();
        }
        catch (SubscriptionRefusedException refusal)
        {
            var reply = wire == Wire.V2
                ? XrpcReply.Error(refusal.Error, refusal.Message)
                : Results.Text(refusal.Message, statusCode: StatusCodes.Status400BadRequest);
            await reply.ExecuteAsync(context);
        }
    }

    /// <summary>
    /// Performs the WebSocket handshake and returns the raw stream. ASP.NET Core's own
    /// WebSocket hides that stream, and one write for each frame would be slower than the
    /// client under test.
    /// </summary>
    private static Task<Stream> UpgradeAsync(HttpContext context)
    {
        var upgrade = context.Features.GetRequiredFeature<IHttpUpgradeFeature>();
        if (!upgrade.IsUpgradableRequest)
        {
            throw new SubscriptionRefusedException("InvalidRequest", "this is a WebSocket endpoint");
        }

        var key = Encoding.ASCII.GetBytes(context.Request.Headers.SecWebSocketKey + HandshakeSuffix);
        var hash = CryptographicOperations.HashData(HashAlgorithmName.SHA1, key);
        context.Response.Headers.Upgrade = "websocket";
        context.Response.Headers.SecWebSocketAccept = Convert.ToBase64String(hash);
        if (context.Request.Headers.SecWebSocketProtocol == "xrpc.v1.json")
        {
            context.Response.Headers.SecWebSocketProtocol = "xrpc.v1.json";
        }

        return upgrade.UpgradeAsync();
    }
}
