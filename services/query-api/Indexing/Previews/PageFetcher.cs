using System.Buffers;
using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Options;
using Weir.QueryApi.Indexing.Links;
using Weir.Shared.Coordination;
using Weir.Shared.Links;
using Weir.Shared.Outbound;

namespace Weir.QueryApi.Indexing.Previews;

/// <summary>
/// Fetches a page whose URL a stranger chose. Redirects are followed here and not by the HTTP client, so that every
/// hop passes the address guard and its host's rate budget.
/// </summary>
internal sealed class PageFetcher(
    IHttpClientFactory clients,
    AddressGuard guard,
    RateBudget budget,
    IOptions<PreviewOptions> options,
    TimeProvider clock)
{
    public const int MaxRedirects = 5;

    /// <summary>A longer page is read only this far. The limit applies after decompression.</summary>
    public const int MaxBytes = 2 << 20;

    // Giving up at a later hop would waste the earlier ones, so those wait longer for their host's turn.
    private static readonly TimeSpan FirstHopWait = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan LaterHopWait = TimeSpan.FromSeconds(20);

    public async Task<FetchResult> FetchAsync(LinkIdentity link, CancellationToken cancellation)
    {
        try
        {
            return await FollowRedirectsAsync(link, cancellation);
        }
        catch (Exception error) when (AddressRefusedException.Caused(error))
        {
            return new FetchResult(FetchOutcome.Done, link);
        }
        catch (Exception error) when (IsTheSitesFault(error) && !cancellation.IsCancellationRequested)
        {
            return new FetchResult(FetchOutcome.Failed, link);
        }
    }

    private static bool IsTheSitesFault(Exception error) => error
        is HttpRequestException or OperationCanceledException or IOException or SocketException
        or InvalidDataException or InvalidOperationException or UriFormatException or ArgumentException;

    /// <summary>A site that moves does so for good, and not to a host below its own.</summary>
    private static bool IsBelieved(Hop hop, LinkIdentity from, LinkIdentity to) =>
        SamePage.ByRedirect(from, to)
        && (!SamePage.IsSamePathElsewhere(from, to) || (hop.IsPermanent && !LinkIdentity.IsWithin(to.Site, from.Site)));

    private static async Task<FetchResult> ReadPageAsync(
        HttpContent content, Uri url, LinkIdentity page, CancellationToken cancellation)
    {
        var buffer = ArrayPool<byte>.Shared.Rent(MaxBytes);
        try
        {
            await using var body = await content.ReadAsStreamAsync(cancellation);
            var length = await body.ReadAtLeastAsync(
                buffer.AsMemory(0, MaxBytes), MaxBytes, throwOnEndOfStream: false, cancellation);
            var preview = PagePreview.Read(buffer.AsSpan(0, length), content.Headers.ContentType?.CharSet, url);

            var claimed = LinkIdentity.Of(preview.CanonicalUrl);
            var believed = claimed is not null && SamePage.ByCanonicalTag(page, claimed) ? claimed : page;
            return new FetchResult(FetchOutcome.Done, believed, preview);
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }
    }

    private async Task<FetchResult> FollowRedirectsAsync(LinkIdentity link, CancellationToken cancellation)
    {
        var page = link;
        var url = new Uri(link.Url);
        var timeLeft = options.Value.Timeout;
        LinkIdentity? beforeMove = null;
        for (var redirects = 0; redirects <= MaxRedirects; redirects++)
        {
            // A refused address should not use up a turn. The check that protects is made as the socket opens.
            await guard.AllowedAddressesAsync(url.IdnHost, ChosenBy.Stranger, cancellation);

            var maxWait = redirects == 0 ? FirstHopWait : LaterHopWait;
            if (!await budget.TryWaitTurnAsync(url.IdnHost, options.Value.RequestsPerSecond, maxWait, cancellation))
            {
                return new FetchResult(FetchOutcome.Postponed, link);
            }

            var startedAt = clock.GetTimestamp();
            var hop = await GetAsync(url, page, timeLeft, cancellation);
            var next = LinkIdentity.Of(hop.RedirectsTo?.AbsoluteUri);
            if (hop.RedirectsTo is null || next is null || !IsBelieved(hop, page, next))
            {
                // A site has moved only if the article is found at the new host.
                var isFalseMove = beforeMove is not null && hop.Result.Preview is not { IsArticle: true };
                return isFalseMove ? new FetchResult(hop.Result.Outcome, beforeMove!) : hop.Result;
            }

            // A leap is judged by the cards and the path of the article that makes it, and so in its own fetch.
            if (page.CanonicalUrl != link.CanonicalUrl && SamePage.IsLeap(page, next) && !SamePage.IsLeap(link, page))
            {
                return new FetchResult(FetchOutcome.Forwarded, beforeMove ?? page);
            }

            if (SamePage.IsSamePathElsewhere(page, next))
            {
                beforeMove ??= page;
            }

            page = next;
            url = hop.RedirectsTo;
            timeLeft -= clock.GetElapsedTime(startedAt);
        }

        return new FetchResult(FetchOutcome.Done, link);
    }

    private async Task<Hop> GetAsync(Uri url, LinkIdentity page, TimeSpan timeLeft, CancellationToken cancellation)
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(timeLeft > TimeSpan.Zero ? timeLeft : TimeSpan.Zero);

        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.Add("Accept", "text/html,application/xhtml+xml;q=0.9,*/*;q=0.1");
        using var response = await clients.CreateClient(ChosenBy.Stranger)
            .SendAsync(request, HttpCompletionOption.ResponseHeadersRead, timeout.Token);

        var status = response.StatusCode;
        if (status is HttpStatusCode.TooManyRequests or >= HttpStatusCode.InternalServerError)
        {
            return new Hop(new FetchResult(FetchOutcome.Failed, page));
        }

        var mayBeHtml = response.Content.Headers.ContentType?.MediaType
            ?.Contains("html", StringComparison.OrdinalIgnoreCase) ?? true;
        if (status == HttpStatusCode.OK && mayBeHtml)
        {
            // An article that has a meta refresh is sending away browsers without JavaScript, and is the page.
            var read = await ReadPageAsync(response.Content, url, page, timeout.Token);
            return new Hop(read, read.Preview is { IsArticle: false, RefreshUrl: { } next } ? new Uri(next) : null);
        }

        var isRedirect = status is >= HttpStatusCode.MovedPermanently and < HttpStatusCode.BadRequest;
        var target = isRedirect && response.Headers.Location is { } location ? new Uri(url, location) : null;
        var isPermanent = status is HttpStatusCode.MovedPermanently or HttpStatusCode.PermanentRedirect;
        return new Hop(new FetchResult(FetchOutcome.Done, page), target, isPermanent);
    }

    /// <param name="Result">The result if the redirect, where there is one, is not followed.</param>
    private sealed record Hop(FetchResult Result, Uri? RedirectsTo = null, bool IsPermanent = false);
}
