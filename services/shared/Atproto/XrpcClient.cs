using System.Net;
using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.Shared.Coordination;
using Weir.Shared.Outbound;
using Weir.Shared.Text;

namespace Weir.Shared.Atproto;

/// <summary>
/// Queries the AppView and PDSes within each host's rate budget, and throws <see cref="XrpcException"/>. It waits out
/// any pause of the operator's hosts, but gives a stranger's only a few seconds, since the worker that waits has other
/// hosts to ask.
/// </summary>
public sealed class XrpcClient(
    IHttpClientFactory clients, RateBudget budget, IOptions<BlueskyOptions> options, TimeProvider clock)
{
    private const int RateLimitedTries = 5;
    private const int MaxErrorLength = 200;
    private static readonly TimeSpan UnstatedPause = TimeSpan.FromSeconds(5);

    /// <summary>
    /// The limit for one call's pauses and replies together. A backfill makes three calls within its lease of 30 s.
    /// </summary>
    private static readonly TimeSpan StrangerTimeout = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan LongestStrangerPause = TimeSpan.FromSeconds(2);

    /// <param name="query">Repeat a name for an array. A null value is left out.</param>
    public Task<JsonElement> AppViewAsync(
        string method, IEnumerable<(string Name, string? Value)> query, CancellationToken cancellation) =>
        GetAsync(Url(options.Value.AppView, method, query), ChosenBy.Operator, cancellation);

    /// <inheritdoc cref="AppViewAsync"/>
    public Task<JsonElement> PdsAsync(
        Uri pds, string method, IEnumerable<(string Name, string? Value)> query, CancellationToken cancellation) =>
        GetAsync(Url(pds, method, query), ChosenBy.Stranger, cancellation);

    /// <summary>Returns the DID that has a handle now.</summary>
    public async Task<string> ResolveHandleAsync(string handle, CancellationToken cancellation)
    {
        var reply = await AppViewAsync("com.atproto.identity.resolveHandle", [("handle", handle)], cancellation);
        return reply.Text("did") is var did && Syntax.IsDid(did)
            ? did
            : throw new XrpcException("The AppView's reply has no DID.", isRefusal: false);
    }

    /// <summary>
    /// The cursor of the next page. Only a missing or repeated cursor ends a list: a page can be short, or empty,
    /// before that.
    /// </summary>
    public static string? NextCursor(JsonElement page, string? current) =>
        page.Text("cursor") is { Length: > 0 } next && next != current ? next : null;

    internal async Task<JsonElement> GetAsync(Uri url, ChosenBy chosenBy, CancellationToken cancellation)
    {
        // Only a stranger's host has a time limit. Waiting behind Weir's own requests does not count against it.
        TimeSpan? timeLeft = chosenBy == ChosenBy.Stranger ? StrangerTimeout : null;
        for (var attempt = 1; ; attempt++)
        {
            timeLeft -= await WaitTurnAsync(url.Authority, timeLeft, cancellation);
            var sentAt = clock.GetTimestamp();
            using var response = await SendAsync(url, chosenBy, timeLeft, cancellation);
            timeLeft -= clock.GetElapsedTime(sentAt);
            if (PauseAskedBy(response) is { } pause)
            {
                await budget.PauseAsync(url.Authority, pause);
            }

            if (response.StatusCode != HttpStatusCode.TooManyRequests
                || attempt == RateLimitedTries
                || timeLeft <= TimeSpan.Zero)
            {
                return Read(url, response.StatusCode, await response.Content.ReadAsByteArrayAsync(cancellation));
            }
        }
    }

    /// <returns>How long the host's pauses took.</returns>
    private async Task<TimeSpan> WaitTurnAsync(string host, TimeSpan? timeLeft, CancellationToken cancellation)
    {
        var paused = TimeSpan.Zero;
        while (await budget.WaitTurnUnlessPausedAsync(host, options.Value.RequestsPerSecond, cancellation) is { } pause)
        {
            paused += pause;
            if (timeLeft is not null && (pause > LongestStrangerPause || paused >= timeLeft))
            {
                var message = $"{host} takes no requests for {pause.TotalSeconds:0} s.";
                throw new XrpcException(message, isRefusal: false) { RetryAfter = pause };
            }

            await Task.Delay(pause, cancellation);
        }

        return paused;
    }

    private async Task<HttpResponseMessage> SendAsync(
        Uri url, ChosenBy chosenBy, TimeSpan? timeLeft, CancellationToken cancellation)
    {
        using var limit = new CancellationTokenSource(timeLeft ?? Timeout.InfiniteTimeSpan, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, cancellation);
        try
        {
            return await clients.CreateClient(chosenBy).GetAsync(url, either.Token);
        }
        catch (Exception error) when (IsFailedRequest(error) && !cancellation.IsCancellationRequested)
        {
            var cause = limit.IsCancellationRequested ? "It took too long." : error.GetBaseException().Message;
            throw new XrpcException($"{url.Authority} did not answer: {cause}", AddressRefusedException.Caused(error));
        }
    }

    private static bool IsFailedRequest(Exception error) =>
        error is HttpRequestException or OperationCanceledException
            or InvalidDataException or InvalidOperationException;

    private static JsonElement Read(Uri url, HttpStatusCode status, byte[] body)
    {
        JsonElement json;
        try
        {
            json = JsonElement.Parse(body);
        }
        catch (JsonException)
        {
            json = default;
        }

        if (status == HttpStatusCode.OK && json.ValueKind == JsonValueKind.Object)
        {
            return json;
        }

        var errorName = json.Text("error", MaxErrorLength);
        var reason = json.Text("message", MaxErrorLength) ?? errorName ?? "no JSON object";
        var isRefusal = status is HttpStatusCode.BadRequest or HttpStatusCode.NotFound or HttpStatusCode.Gone;
        throw new XrpcException($"{url.Authority} answered {(int)status}: {reason}", isRefusal, errorName);
    }

    /// <summary>Returns how long the reply's headers ask all requests to the host to wait, if they do.</summary>
    private TimeSpan? PauseAskedBy(HttpResponseMessage response)
    {
        var now = response.Headers.Date ?? clock.GetUtcNow();
        var isLimited = response.StatusCode == HttpStatusCode.TooManyRequests;
        if (!response.IsSuccessStatusCode && response.Headers.RetryAfter is { } retry)
        {
            return retry.Delta ?? retry.Date - now;
        }

        // Bluesky's RateLimit-Reset is a Unix time, not a delay.
        if ((isLimited || Number("RateLimit-Remaining") == 0) && Number("RateLimit-Reset") is { } reset)
        {
            return TimeSpan.FromSeconds(Math.Clamp(reset - now.ToUnixTimeSeconds(), 1, int.MaxValue));
        }

        return isLimited ? UnstatedPause : null;

        long? Number(string header) =>
            response.Headers.TryGetValues(header, out var values) && long.TryParse(values.First(), out var number)
                ? number
                : null;
    }

    private static Uri Url(Uri service, string method, IEnumerable<(string Name, string? Value)> query)
    {
        var pairs = query.Where(pair => pair.Value is not null)
            .Select(pair => $"{pair.Name}={Uri.EscapeDataString(pair.Value!)}");
        return new Uri($"{service.GetLeftPart(UriPartial.Path).TrimEnd('/')}/xrpc/{method}?{string.Join('&', pairs)}");
    }
}
