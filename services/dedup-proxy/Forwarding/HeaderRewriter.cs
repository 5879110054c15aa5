using Microsoft.Extensions.Primitives;
using Yarp.ReverseProxy.Forwarder;

namespace Weir.DedupProxy.Forwarding;

/// <summary>
/// Makes a request look as if it went straight to the server, and its reply as if the proxy were the server.
/// </summary>
/// <param name="userAgent">Is sent if the app sent none.</param>
/// <param name="isVerbatim">
/// False when the proxy will read the reply, and so needs all of it, in an encoding that it knows.
/// </param>
internal sealed class HeaderRewriter(Upstream upstream, string userAgent, bool isVerbatim, ReplyHandler? handler)
    : HttpTransformer
{
    private static readonly HashSet<string> NegotiationHeaders =
        new(["Accept-Encoding", "If-None-Match", "If-Modified-Since", "Range"], StringComparer.OrdinalIgnoreCase);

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
        headers.Cookie = Each(headers.Cookie, DroppedHeaders.WithoutFrontCookies);
        headers.UserAgent = StringValues.IsNullOrEmpty(headers.UserAgent) ? userAgent : headers.UserAgent;
        await base.TransformRequestAsync(httpContext, proxyRequest, destinationPrefix, cancellationToken);

        proxyRequest.Headers.Host = null;
        foreach (var (name, _) in headers)
        {
            if (DroppedHeaders.IsFromFront(name) || (!isVerbatim && NegotiationHeaders.Contains(name)))
            {
                proxyRequest.Headers.Remove(name);
            }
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
        foreach (var (name, _) in proxyResponse.Headers.NonValidated)
        {
            if (DroppedHeaders.IsAboutOrigin(name))
            {
                headers.Remove(name);
            }
        }

        // YARP copies the body only if this returns true.
        var hasWrittenBody = handler is not null && await handler(proxyResponse, cancellationToken);
        return !hasWrittenBody;
    }

    private static StringValues Each(StringValues values, Func<string, string> rewrite) =>
        values.Count == 0 ? values : values.OfType<string>().Select(rewrite).Where(value => value != "").ToArray();
}
