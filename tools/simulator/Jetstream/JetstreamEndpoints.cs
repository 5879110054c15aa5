using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http.Features;
using Weir.Simulator.Faults;
using Weir.Simulator.Xrpc;

namespace Weir.Simulator.Jetstream;

internal static class JetstreamEndpoints
{
    // RFC 6455, section 1.3.
    private const string HandshakeSuffix = "258EAFA5-E914-47DA-95CA-C5AB0DC85B11";

    /// <summary>Kestrel's limit of 8 KB on the request line gives the 414 that the public hosts give to a long list of DIDs.</summary>
    public static void MapJetstream(this IEndpointRouteBuilder routes, Func<HttpContext, JetstreamHost> hostOf)
    {
        routes.MapGet(JetstreamHost.V1Path, context =>
            SubscribeAsync(context, hostOf(context), hostOf(context).Legacy ? Wire.LegacyV1 : Wire.V1));
        routes.MapGet(JetstreamHost.V2Path, context =>
            hostOf(context).Legacy ? Results.NotFound().ExecuteAsync(context) : SubscribeAsync(context, hostOf(context), Wire.V2));
        routes.MapQuery("network.bsky.jetstream.getZstdDictionary", request =>
            GetDictionary(hostOf(request.HttpContext), request.Text("id")));
    }

    private static IResult GetDictionary(JetstreamHost host, string id) =>
        host.Legacy ? Results.NotFound()
        : id.Length == 0 || id == $"{host.DictionaryId}" ? Results.Bytes(ZstdDictionaries.V2(host.DictionaryId))
        : XrpcReply.Error("DictionaryNotFound", $"no dictionary {id}");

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
            await new Subscriber(host, subscription, context, new SharedStream(await UpgradeAsync(context))).RunAsync();
        }
        catch (SubscriptionRefusedException refusal)
        {
            var reply = wire == Wire.V2 ? XrpcReply.Error(refusal.Error, refusal.Message) : Results.Text(refusal.Message, statusCode: 400);
            await reply.ExecuteAsync(context);
        }
    }

    // By hand, because ASP.NET's WebSocket hides the stream, and a write for each frame would be slower than the client under test.
    private static Task<Stream> UpgradeAsync(HttpContext context)
    {
        var upgrade = context.Features.GetRequiredFeature<IHttpUpgradeFeature>();
        if (!upgrade.IsUpgradableRequest)
        {
            throw new SubscriptionRefusedException("InvalidRequest", "this is a WebSocket endpoint");
        }

        var key = Encoding.ASCII.GetBytes(context.Request.Headers.SecWebSocketKey + HandshakeSuffix);
        context.Response.Headers.Upgrade = "websocket";
        context.Response.Headers.SecWebSocketAccept = Convert.ToBase64String(CryptographicOperations.HashData(HashAlgorithmName.SHA1, key));
        if (context.Request.Headers.SecWebSocketProtocol == "xrpc.v1.json")
        {
            context.Response.Headers.SecWebSocketProtocol = "xrpc.v1.json";
        }

        return upgrade.UpgradeAsync();
    }
}
