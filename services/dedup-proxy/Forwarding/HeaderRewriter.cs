using Microsoft.Extensions.Primitives;
using Yarp.ReverseProxy.Forwarder;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// Makes a request look as if it went straight to the server, and its reply as if the proxy were the server.
/// </summary>
/// <param name="isVerbatim">
/// False when the proxy will read the reply, and so needs all of it, in an encoding that it knows.
/// </param>
internal sealed class HeaderRewriter(Upstream upstream, bool isVerbatim, ReplyHandler? handler) : HttpTransformer
{
    /// <summary>Rails would build its URLs from these, and take a stranger's word for the client's address.</summary>
    private static readonly string[] ForwardingHeaders =
        [
            "Forwarded", "X-Real-IP", "X-Forwarded-For", "X-Forwarded-Host", "X-Forwarded-Port", "X-Forwarded-Proto",
            "X-Forwarded-Ssl",
        ];

    private static readonly string[] NegotiationHeaders =
        ["Accept-Encoding", "If-None-Match", "If-Modified-Since", "Range"];

    public override async ValueTask TransformRequestAsync(
        HttpContext httpContext,
        HttpRequestMessage proxyRequest,
        string destinationPrefix,
        CancellationToken cancellationToken)
    {
        var headers = httpContext.Request.Headers;
        var proxy = upstream.ProxyOrigin(httpContext.Request);
        headers.Origin = Each(headers.Origin, url => Origins.Move(url, proxy, upstream.Origin));
        headers.Referer = Each(headers.Referer, url => Origins.Move(url, proxy, upstream.Origin));
        headers.UserAgent = StringValues.IsNullOrEmpty(headers.UserAgent) ? upstream.UserAgent : headers.UserAgent;
        await base.TransformRequestAsync(httpContext, proxyRequest, destinationPrefix, cancellationToken);

        proxyRequest.Headers.Host = null;
        foreach (var name in isVerbatim ? ForwardingHeaders : ForwardingHeaders.Concat(NegotiationHeaders))
        {
            proxyRequest.Headers.Remove(name);
        }
    }

    public override async ValueTask<bool> TransformResponseAsync(
        HttpContext httpContext, HttpResponseMessage? proxyResponse, CancellationToken cancellationToken)
    {
        await base.TransformResponseAsync(httpContext, proxyResponse, cancellationToken);
        if (proxyResponse is null)
        {
            return true;
        }

        var headers = httpContext.Response.Headers;
        var proxy = upstream.ProxyOrigin(httpContext.Request);
        headers.Location = Each(headers.Location, url => Origins.Move(url, upstream.Origin, proxy));
        headers.Link = Each(headers.Link, links => LinkHeader.MoveTo(links, proxy));
        headers.SetCookie = Each(headers.SetCookie, Origins.WithoutDomain);
        // YARP copies the body only if this returns true.
        var hasWrittenBody = handler is not null && await handler(proxyResponse, cancellationToken);
        return !hasWrittenBody;
    }

    private static StringValues Each(StringValues values, Func<string, string> rewrite) =>
        values.Count == 0 ? values : values.OfType<string>().Select(rewrite).ToArray();
}
