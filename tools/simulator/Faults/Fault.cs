using System.Globalization;
using Weir.Simulator.Xrpc;

namespace Weir.Simulator.Faults;

/// <summary>The bad replies that a test can inject with <see cref="HttpFaults"/>.</summary>
public static class Fault
{
    public static RequestDelegate ServerError =>
        XrpcReply.Error("InternalServerError", "Internal Server Error", status: 500).ExecuteAsync;

    public static RequestDelegate Unavailable =>
        XrpcReply.Error("ServiceUnavailable", "Warming up", status: 503).ExecuteAsync;

    /// <summary>Answers 200 with something that is not JSON, as a captive portal would.</summary>
    public static RequestDelegate Nonsense => Results.Text("<html><h1>Please wait", "text/html").ExecuteAsync;

    /// <summary>Keeps the connection open and never answers.</summary>
    public static RequestDelegate Hang => async context =>
        await Task.Delay(Timeout.Infinite, context.RequestAborted)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    /// <summary>Closes the connection without an answer.</summary>
    public static RequestDelegate Reset => context =>
    {
        context.Abort();
        return Task.CompletedTask;
    };

    /// <summary>Answers with the given JSON, such as a recorded reply.</summary>
    public static RequestDelegate Json(string body, int status = 200) =>
        Results.Text(body, "application/json", statusCode: status).ExecuteAsync;

    public static RequestDelegate TooManyRequests(int retryAfterSeconds = 1) => context =>
    {
        var resetAt = DateTimeOffset.UtcNow.ToUnixTimeSeconds() + retryAfterSeconds;
        var headers = context.Response.Headers;
        headers.RetryAfter = retryAfterSeconds.ToString(CultureInfo.InvariantCulture);
        headers["RateLimit-Limit"] = "3000";
        headers["RateLimit-Remaining"] = "0";
        headers["RateLimit-Reset"] = resetAt.ToString(CultureInfo.InvariantCulture);
        headers["RateLimit-Policy"] = "3000;w=300";
        return XrpcReply.Error("RateLimitExceeded", "Rate Limit Exceeded", status: 429).ExecuteAsync(context);
    };
}
