using Microsoft.Extensions.Options;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Linking;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Repeats;

namespace Weir.DedupProxy.Timelines;

/// <summary>
/// Answers a request for a page of a timeline. It takes the repeats out of the upstream's page, refills it with
/// further requests, and sends it with <c>Link</c> headers that skip nothing.
/// </summary>
internal sealed class TimelinePages(
    RepeatFilter filter, StatusSharer sharer, FailOpen failOpen, IOptions<DedupOptions> options)
{
    private static readonly string[] RateHeaders = ["X-RateLimit-Limit", "X-RateLimit-Remaining", "X-RateLimit-Reset"];
    private static readonly ReadOnlyMemory<byte> ArrayStart = "["u8.ToArray();
    private static readonly ReadOnlyMemory<byte> Comma = ","u8.ToArray();
    private static readonly ReadOnlyMemory<byte> ArrayEnd = "]"u8.ToArray();

    /// <param name="response">The upstream's response to the app's own request.</param>
    public async Task SendAsync(
        HttpContext http,
        PageRequest request,
        HttpResponseMessage response,
        Reader reader,
        TimelineName timeline,
        CancellationToken cancellation)
    {
        var first = await JsonReply.ReadAsync(response, cancellation);
        using var fetched = new FetchedPages(request, reader);
        if (!fetched.TryAdd(first))
        {
            failOpen.Report(Unfiltered.Body, "The timeline is not a JSON array of a page's size.");
            await http.Response.SendAsync([first.Body]);
            return;
        }

        // Some servers allow longer pages than Mastodon does.
        var firstCount = fetched.Statuses.Count;
        var size = request.IsWidened ? request.Limit : Math.Max(request.Limit, firstCount);
        var isSent = await DecideAsync(refillFailed: false);
        while (isSent is null)
        {
            var refilled = await TryRefillAsync(http, fetched, request, response.RequestMessage!);
            isSent = await DecideAsync(refillFailed: !refilled);
        }

        var decided = fetched.Statuses[..isSent.Length];
        await sharer.ShareAsync(reader, timeline, decided.Select(status => (status.Id, status.Bytes)));
        SetHeaders(http, request, fetched, decided);

        if (isSent.Length == firstCount && !isSent.Contains(false))
        {
            await http.Response.SendAsync([first.Body]);
            return;
        }

        var page = decided.Where((_, index) => isSent[index]).Select(status => status.Bytes);
        await http.Response.SendAsync(ToJsonArray(request.IsOldestFirst ? page.Reverse() : page));

        Task<bool[]?> DecideAsync(bool refillFailed) =>
            filter.DecideAsync(reader, fetched.ToCandidates(timeline.Id, size, MoreAfter(fetched, refillFailed)));
    }

    private static ReadOnlyMemory<byte>[] ToJsonArray(IEnumerable<ReadOnlyMemory<byte>> items) =>
        [ArrayStart, .. items.SelectMany(item => new[] { Comma, item }).Skip(1), ArrayEnd];

    private MoreEntries MoreAfter(FetchedPages fetched, bool refillFailed)
    {
        if (fetched.Cursor is null)
        {
            return MoreEntries.None;
        }

        var canRefill = !refillFailed
            && fetched.PageCount <= options.Value.Refills
            && fetched.RequestsLeft > options.Value.RateLimitReserve;
        return canRefill ? MoreEntries.Available : MoreEntries.NotForThisRequest;
    }

    /// <summary>Fetches the next page with the same headers as the first request.</summary>
    private static async Task<bool> TryRefillAsync(
        HttpContext http, FetchedPages fetched, PageRequest request, HttpRequestMessage first)
    {
        var upstream = Upstream.Of(http);
        using var refill = new HttpRequestMessage(
            HttpMethod.Get, upstream.Origin + request.Continuing(fetched.Cursor!));
        foreach (var (name, values) in first.Headers.NonValidated)
        {
            refill.Headers.TryAddWithoutValidation(name, values);
        }

        try
        {
            return fetched.TryAdd(await upstream.SendAsync(refill, http.RequestAborted));
        }
        catch (UpstreamException)
        {
            return false;
        }
    }

    private static void SetHeaders(
        HttpContext http, PageRequest request, FetchedPages fetched, List<FetchedStatus> decided)
    {
        var headers = http.Response.Headers;
        foreach (var name in RateHeaders)
        {
            if (fetched.Latest.Header(name) is { } latest)
            {
                headers[name] = latest;
            }
        }

        // The links lie beyond the hidden entries too, so that an app that follows them does not meet those again.
        var ids = decided.Select(status => status.Id).OfType<string>().ToList();
        if (ids.Count > 0)
        {
            var oldest = request.IsOldestFirst ? ids[0] : ids[^1];
            var newest = request.IsOldestFirst ? ids[^1] : ids[0];
            headers.Link = request.Links(Upstream.Of(http).ProxyOrigin(http.Request), oldest, newest);
        }
    }
}
