using System.Buffers;
using System.ComponentModel.DataAnnotations;
using System.Net;
using Microsoft.Extensions.Options;
using Weir.Shared.Coordination;
using Weir.Shared.Links;
using Weir.Shared.Outbound;

namespace Weir.QueryApi.Previews;

internal sealed class PreviewOptions
{
    public bool Enabled { get; set; } = true;

    /// <summary>For each host, across replicas.</summary>
    [Range(0.01, 10_000)]
    public double RequestsPerSecond { get; set; } = 1;

    /// <summary>For a page with all its redirects, not counting the waits for a host's turn.</summary>
    [Range(typeof(TimeSpan), "00:00:00.1", "00:00:30")]
    public TimeSpan Timeout { get; set; } = TimeSpan.FromSeconds(10);
}

internal enum FetchOutcome
{
    /// <summary>There is nothing more to learn, whether or not a preview was found.</summary>
    Done,

    /// <summary>The site failed in a way that may pass.</summary>
    Failed,

    /// <summary>The site's rate budget is taken for now.</summary>
    Postponed,
}

/// <param name="Page">The last URL that is believed to be the same page as the link.</param>
internal sealed record FetchResult(FetchOutcome Outcome, LinkIdentity Page, PagePreview? Preview = null);

/// <summary>
/// Fetches a page that a stranger chose. Redirects are followed here, so that every hop meets the guard and the rate budget.
/// </summary>
internal sealed class PageFetcher(
    IHttpClientFactory clients, AddressGuard guard, RateBudget budget, IOptions<PreviewOptions> options, TimeProvider clock)
{
    public const int MaxRedirects = 5;

    /// <summary>After decompression. A longer page is read this far.</summary>
    public const int MaxBytes = 2 << 20;

    public async Task<FetchResult> FetchAsync(LinkIdentity link, CancellationToken cancellation)
    {
        var (page, url, timeLeft) = (link, new Uri(link.Url), options.Value.Timeout);
        for (var redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            try
            {
                // A refused address should not use up a turn. The check that counts is the one made as the socket opens.
                await guard.AllowedAddressesAsync(url.IdnHost, ChosenBy.Stranger, cancellation);

                // Giving up at a later hop would waste the earlier ones, so those wait longer.
                var patience = TimeSpan.FromSeconds(redirects == 0 ? 2 : 20);
                if (!await budget.TryWaitTurnAsync(url.IdnHost, options.Value.RequestsPerSecond, patience, cancellation))
                {
                    return new(FetchOutcome.Postponed, link);
                }

                var started = clock.GetTimestamp();
                var (result, location) = await GetAsync(url, page, timeLeft, cancellation);
                if (location is null || LinkIdentity.Of(location.AbsoluteUri) is not { } next || !SamePage.ByRedirect(page, next))
                {
                    return result;
                }

                (page, url, timeLeft) = (next, location, timeLeft - clock.GetElapsedTime(started));
            }
            catch (Exception error) when (AddressRefusedException.Caused(error))
            {
                return new(FetchOutcome.Done, link);
            }
            catch (Exception error) when (IsTheSitesFault(error) && !cancellation.IsCancellationRequested)
            {
                return new(FetchOutcome.Failed, link);
            }
        }

        return new(FetchOutcome.Done, link);
    }

    private static bool IsTheSitesFault(Exception error) => error is HttpRequestException or OperationCanceledException or IOException
        or System.Net.Sockets.SocketException or InvalidDataException or InvalidOperationException
        or UriFormatException or ArgumentException;

    private async Task<(FetchResult Result, Uri? Location)> GetAsync(
        Uri url, LinkIdentity page, TimeSpan timeLeft, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(timeLeft > TimeSpan.Zero ? timeLeft : TimeSpan.Zero);
        using var request = new HttpRequestMessage(HttpMethod.Get, url)
        {
            Headers = { { "Accept", "text/html,application/xhtml+xml;q=0.9,*/*;q=0.1" } },
        };
        using var response = await clients.CreateClient(ChosenBy.Stranger)
            .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, limit.Token);

        var type = response.Content.Headers.ContentType;
        return response.StatusCode switch
        {
            >= HttpStatusCode.MovedPermanently and < HttpStatusCode.BadRequest when response.Headers.Location is { } location =>
                (new(FetchOutcome.Done, page), new Uri(url, location)),
            HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError => (new(FetchOutcome.Failed, page), null),
            HttpStatusCode.OK when type?.MediaType?.Contains("html", StringComparison.OrdinalIgnoreCase) != false =>
                (WithCanonical(page, await ReadAsync(response.Content, url, limit.Token)), null),
            _ => (new(FetchOutcome.Done, page), null),
        };
    }

    private static FetchResult WithCanonical(LinkIdentity page, PagePreview preview) =>
        new(
            FetchOutcome.Done,
            LinkIdentity.Of(preview.CanonicalUrl) is { } claimed && SamePage.ByCanonicalTag(page, claimed) ? claimed : page,
            preview);

    private static async Task<PagePreview> ReadAsync(HttpContent content, Uri url, CancellationToken cancellation)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(MaxBytes);
        try
        {
            await using var body = await content.ReadAsStreamAsync(cancellation);
            var length = await body.ReadAtLeastAsync(buffer.AsMemory(0, MaxBytes), MaxBytes, throwOnEndOfStream: false, cancellation);
            return PagePreview.Read(buffer.AsSpan(0, length), content.Headers.ContentType?.CharSet, url);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }
}
