using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.Options;
using Yarp.ReverseProxy.Forwarder;

namespace Weir.DedupProxy.Forwarding;

/// <summary>Looks at a reply whose status and headers are already copied to the response.</summary>
/// <returns>True if it wrote the body itself.</returns>
internal delegate Task<bool> ReplyHandler(HttpResponseMessage reply, CancellationToken cancellation);

/// <summary>
/// Sends a request on through YARP, and reports a failure as Mastodon would: as JSON with an <c>error</c>.
/// </summary>
internal sealed class Forwarder(IHttpForwarder yarp, UpstreamClients clients, IOptions<MastodonOptions> options)
{
    private readonly ForwarderRequestConfig _config = new() { ActivityTimeout = clients.Timeout };

    private readonly ForwarderRequestConfig _uploadConfig = new()
    {
        ActivityTimeout = TimeSpan.FromSeconds(
            Math.Max(options.Value.UploadTimeoutSeconds, options.Value.TimeoutSeconds)),
    };

    /// <summary>Answers with an error in Mastodon's form.</summary>
    public static Task RefuseAsync(HttpResponse response, int status, string message)
    {
        response.Clear();
        response.StatusCode = status;

        // Without this, a browser app would see a network error and not the message.
        response.Headers.AccessControlAllowOrigin = "*";
        return response.WriteAsJsonAsync(new { error = message });
    }

    public Task PassThroughAsync(HttpContext http) => ForwardAsync(http, Upstream.Of(http).Verbatim);

    /// <param name="handler">Gets to see the reply before its body is copied to the app.</param>
    public async Task ForwardAsync(HttpContext http, Destination destination, ReplyHandler? handler = null)
    {
        var limit = (long)options.Value.MaxUploadMegabytes << 20;
        if (http.Request.ContentLength > limit)
        {
            await RefuseAsTooLargeAsync(http.Response);
            return;
        }

        if (http.Features.Get<IHttpMaxRequestBodySizeFeature>() is { IsReadOnly: false } size)
        {
            size.MaxRequestBodySize = limit;
        }

        var hasBody = http.Features.Get<IHttpRequestBodyDetectionFeature>()?.CanHaveBody ?? false;
        var config = hasBody ? _uploadConfig : _config;
        var isVerbatim = destination.Client == clients.Verbatim;
        var rewriter = new HeaderRewriter(Upstream.Of(http), clients.UserAgent, isVerbatim, handler);
        var outcome = await yarp.SendAsync(http, destination.Origin, destination.Client, config, rewriter);
        if (outcome == ForwarderError.None || http.Response.HasStarted || http.RequestAborted.IsCancellationRequested)
        {
            return;
        }

        var cause = http.GetForwarderErrorFeature()!.Exception!;
        if (IsTooLarge(cause))
        {
            await RefuseAsTooLargeAsync(http.Response);
            return;
        }

        var failure = cause as UpstreamException ?? new UpstreamException(cause);
        await RefuseAsync(http.Response, failure.Status, failure.Message);
    }

    private static bool IsTooLarge(Exception? error) => error switch
    {
        BadHttpRequestException refusal => refusal.StatusCode == StatusCodes.Status413PayloadTooLarge,
        AggregateException many => many.InnerExceptions.Any(IsTooLarge),
        _ => error is not null && IsTooLarge(error.InnerException),
    };

    private Task RefuseAsTooLargeAsync(HttpResponse response) =>
        RefuseAsync(
            response,
            StatusCodes.Status413PayloadTooLarge,
            $"The request is larger than {options.Value.MaxUploadMegabytes} MB.");
}
