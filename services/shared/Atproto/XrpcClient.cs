using System.Net;
using System.Text.Json;
using Microsoft.Extensions.Options;
using Weir.Shared.Coordination;
using Weir.Shared.Outbound;
using Weir.Shared.Text;

namespace Weir.Shared.Atproto;

/// <summary>
/// A Bluesky server gave no usable answer. It is never an <see cref="Hosting.Outage"/>: the job that asked decides when to retry.
/// </summary>
/// <param name="isRefusal">True when the answer was a definite no, such as an unknown actor, and asking again is of no use.</param>
public sealed class XrpcException(string message, bool isRefusal, string? error = null) : Exception(message)
{
    public bool IsRefusal { get; } = isRefusal;

    /// <summary>The reply's <c>error</c> name, if it had one.</summary>
    public string? Error { get; } = error;

    /// <summary>What is left of a pause that the host asked for, if that is why there is no answer. At most an hour.</summary>
    public TimeSpan? RetryAfter { get; init; }
}

/// <summary>
/// Queries the AppView and PDSes within each host's rate budget, and throws <see cref="XrpcException"/>. It waits out any pause of
/// the operator's hosts, but gives a stranger's only a few seconds, since the worker that waits has other hosts to ask.
/// </summary>
public sealed class XrpcClient(IHttpClientFactory clients, RateBudget budget, IOptions<BlueskyOptions> options, TimeProvider clock)
{
    private const int RateLimitedTries = 5;
    private static readonly TimeSpan UnstatedPause = TimeSpan.FromSeconds(5);

    /// <summary>For one call's pauses and replies together. A backfill makes three calls within its lease of 30 s.</summary>
    private static readonly TimeSpan StrangerPatience = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan LongestStrangerPause = TimeSpan.FromSeconds(2);

    /// <param name="query">Repeat a name for an array. A null value is left out.</param>
    public Task<JsonElement> AppViewAsync(string method, IEnumerable<(string Name, string? Value)> query, CancellationToken cancellation) =>
        GetAsync(Url(options.Value.AppView, method, query), ChosenBy.Operator, cancellation);

    /// <inheritdoc cref="AppViewAsync"/>
    public Task<JsonElement> PdsAsync(
        Uri pds, string method, IEnumerable<(string Name, string? Value)> query, CancellationToken cancellation) =>
        GetAsync(Url(pds, method, query), ChosenBy.Stranger, cancellation);

    /// <summary>
    /// The cursor of the next page. Only a missing or repeated cursor ends a list: a page can be short, or empty, before that.
    /// </summary>
    public static string? NextCursor(JsonElement page, string? current) =>
        page.Text("cursor") is { Length: > 0 } next && next != current ? next : null;

    internal async Task<JsonElement> GetAsync(Uri url, ChosenBy chosenBy, CancellationToken cancellation)
    {
        // Waiting behind Weir's own requests is not the host's doing, and uses up none of this.
        TimeSpan? patience = chosenBy == ChosenBy.Stranger ? StrangerPatience : null;
        for (var attempt = 1; ; attempt++)
        {
            patience -= await WaitTurnAsync(url.Authority, patience, cancellation);
            var sentAt = clock.GetTimestamp();
            using var response = await SendAsync(url, chosenBy, patience, cancellation);
            patience -= clock.GetElapsedTime(sentAt);
            if (PauseAskedBy(response) is { } pause)
            {
                await budget.PauseAsync(url.Authority, pause);
            }

            if (response.StatusCode != HttpStatusCode.TooManyRequests || attempt == RateLimitedTries || patience <= TimeSpan.Zero)
            {
                return Read(url, response.StatusCode, await response.Content.ReadAsByteArrayAsync(cancellation));
            }
        }
    }

    /// <returns>How long the host's pauses took.</returns>
    private async Task<TimeSpan> WaitTurnAsync(string host, TimeSpan? patience, CancellationToken cancellation)
    {
        var paused = TimeSpan.Zero;
        while (await budget.WaitTurnUnlessPausedAsync(host, options.Value.RequestsPerSecond, cancellation) is { } pause)
        {
            paused += pause;
            if (patience is not null && (pause > LongestStrangerPause || paused >= patience))
            {
                throw new XrpcException($"{host} takes no requests for {pause.TotalSeconds:0} s.", isRefusal: false) { RetryAfter = pause };
            }

            await Task.Delay(pause, cancellation);
        }

        return paused;
    }

    private async Task<HttpResponseMessage> SendAsync(Uri url, ChosenBy chosenBy, TimeSpan? patience, CancellationToken cancellation)
    {
        using var limit = new CancellationTokenSource(patience ?? Timeout.InfiniteTimeSpan, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(limit.Token, cancellation);
        try
        {
            return await clients.CreateClient(chosenBy).GetAsync(url, either.Token);
        }
        catch (Exception error) when (error is HttpRequestException or OperationCanceledException or InvalidDataException
            or InvalidOperationException
            && !cancellation.IsCancellationRequested)
        {
            var cause = limit.IsCancellationRequested ? "It took too long." : error.GetBaseException().Message;
            throw new XrpcException($"{url.Authority} did not answer: {cause}", AddressRefusedException.Caused(error));
        }
    }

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

        throw new XrpcException(
            $"{url.Authority} answered {(int)status}: {json.Text("message", 200) ?? json.Text("error", 200) ?? "no JSON object"}",
            isRefusal: status is HttpStatusCode.BadRequest or HttpStatusCode.NotFound or HttpStatusCode.Gone,
            json.Text("error", 200));
    }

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
            response.Headers.TryGetValues(header, out var values) && long.TryParse(values.First(), out var number) ? number : null;
    }

    private static Uri Url(Uri service, string method, IEnumerable<(string Name, string? Value)> query)
    {
        var pairs = query.Where(pair => pair.Value is not null).Select(pair => $"{pair.Name}={Uri.EscapeDataString(pair.Value!)}");
        return new Uri($"{service.GetLeftPart(UriPartial.Path).TrimEnd('/')}/xrpc/{method}?{string.Join('&', pairs)}");
    }
}
