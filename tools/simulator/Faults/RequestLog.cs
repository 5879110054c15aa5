using System.Collections.Concurrent;

namespace Weir.Simulator.Faults;

/// <summary>
/// Middleware that records every HTTP request for tests to inspect, including those that a
/// fault answered.
/// </summary>
public sealed class RequestLog
{
    private readonly ConcurrentQueue<LoggedRequest> _requests = new();
    private readonly bool _enabled;

    internal RequestLog(bool enabled) => _enabled = enabled;

    /// <summary>
    /// Returns the requests whose path and query contain all the parts, as in
    /// <c>Matching("getFollows", alice.Did)</c>.
    /// </summary>
    public IReadOnlyList<LoggedRequest> Matching(params string[] parts) =>
        [.. _requests.Where(request => parts.All(request.Target.Contains))];

    /// <summary>Counts the requests whose path and query contain all the parts.</summary>
    public int Count(params string[] parts) => Matching(parts).Count;

    public void Clear() => _requests.Clear();

    internal static string TargetOf(HttpRequest request) =>
        request.Path.Value + Uri.UnescapeDataString(request.QueryString.Value ?? "");

    internal Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        if (_enabled)
        {
            var headers = context.Request.Headers.ToDictionary(
                header => header.Key, header => header.Value.ToString(), StringComparer.OrdinalIgnoreCase);
            _requests.Enqueue(new LoggedRequest(context.Request.Method, TargetOf(context.Request), headers));
        }

        return next(context);
    }
}
