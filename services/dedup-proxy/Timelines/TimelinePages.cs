using Microsoft.Extensions.Options;
using Weir.DedupProxy.Forwarding;
using Weir.DedupProxy.Linking;
using Weir.DedupProxy.Readers;
using Weir.DedupProxy.Repeats;

namespace Weir.DedupProxy.Timelines;

/// <summary>Takes the repeats out of a page, refills it from the upstream, and sends it with links that skip nothing.</summary>
internal sealed class TimelinePages(Upstream upstream, Sieve sieve, StatusSharer sharer, FailOpen failOpen, IOptions<DedupOptions> options)
{
    private static readonly string[] RateHeaders = ["X-RateLimit-Limit", "X-RateLimit-Remaining", "X-RateLimit-Reset"];
    private static readonly ReadOnlyMemory<byte> Open = "["u8.ToArray(), Comma = ","u8.ToArray(), Close = "]"u8.ToArray();

    public async Task SendAsync(
        HttpContext http, HttpResponseMessage reply, Reader reader, TimelineName timeline, CancellationToken cancellation)
    {
        var (request, first) = (new PageRequest(http.Request), await JsonReply.ReadAsync(reply, cancellation));
        using var stretch = new Stretch(request, reader);
        if (!stretch.TryAdd(first))
        {
            failOpen.Report(Unfiltered.Body, "The timeline is not a JSON array of a page's size.");
            await http.Response.SendAsync([first.Body]);
            return;
        }

        // Some servers allow longer pages than Mastodon does.
        var size = Math.Max(request.Limit, stretch.Statuses.Count);
        var (sent, refillFailed) = (default(bool[]), false);
        while ((sent = await sieve.SiftAsync(reader, CandidatesOf(stretch, refillFailed))) is null)
        {
            refillFailed = !await RefillAsync(stretch, request, reply.RequestMessage!, http.RequestAborted);
        }

        var reached = stretch.Statuses[..sent.Length];
        await sharer.ShareAsync(reader, timeline, reached.Select(status => status.Json));
        SetHeaders(http, request, stretch, reached);
        var page = reached.Where((_, index) => sent[index]).Select(status => status.Bytes);
        var isWhole = stretch.Pages == 1 && sent.All(isSent => isSent);
        await http.Response.SendAsync(isWhole ? [first.Body] : JsonArray(request.GoesUp ? page.Reverse() : page));

        Candidates CandidatesOf(Stretch fetched, bool failed)
        {
            var canRefill = !failed && fetched.Pages <= options.Value.Refills && fetched.RequestsLeft > options.Value.RateLimitReserve;
            var supply = fetched.Cursor is null ? Supply.Ended : canRefill ? Supply.Available : Supply.Withheld;
            return new Candidates(fetched.Statuses.ConvertAll(status => status.Entry), timeline.Key, size, request.GoesUp, supply);
        }
    }

    private static ReadOnlyMemory<byte>[] JsonArray(IEnumerable<ReadOnlyMemory<byte>> items) =>
        [Open, .. items.SelectMany(item => new[] { Comma, item }).Skip(1), Close];

    private async Task<bool> RefillAsync(Stretch stretch, PageRequest request, HttpRequestMessage first, CancellationToken cancellation)
    {
        using var refill = new HttpRequestMessage(HttpMethod.Get, upstream.Origin + request.Continuing(stretch.Cursor!));
        foreach (var (name, values) in first.Headers.NonValidated)
        {
            refill.Headers.TryAddWithoutValidation(name, values);
        }

        try
        {
            return stretch.TryAdd(await upstream.SendAsync(refill, cancellation));
        }
        catch (UpstreamException)
        {
            return false;
        }
    }

    private void SetHeaders(HttpContext http, PageRequest request, Stretch stretch, List<Status> reached)
    {
        var headers = http.Response.Headers;
        foreach (var name in RateHeaders)
        {
            headers[name] = stretch.Latest.Header(name) ?? (string?)headers[name];
        }

        // The links lie beyond the hidden entries too, so that an app that follows them does not meet those again.
        if (reached.Select(status => status.Id).OfType<string>().ToList() is [var nearest, ..] ids)
        {
            var (oldest, newest) = request.GoesUp ? (nearest, ids[^1]) : (ids[^1], nearest);
            headers.Link = request.Links(upstream.ProxyOrigin(http.Request), oldest, newest);
        }
    }
}
