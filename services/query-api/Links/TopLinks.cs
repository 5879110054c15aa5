using System.Runtime.InteropServices;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>The next links of a ranking, each with its sharers.</summary>
/// <param name="Order">All the links that have been given their places.</param>
/// <param name="Total">How many the whole ranking holds.</param>
/// <param name="ShareCount">How many shares it went over.</param>
internal sealed record RankedLinks(long[] Order, int Total, long[] Ids, LinkSharers[] Sharers, int ShareCount);

/// <summary>
/// Top links, for every surface. The first page fixes an order, and later pages follow it with current counts and exclusions. When
/// that order runs out, it is extended with the best links that it does not have yet, so that none repeats and none is skipped.
/// </summary>
internal sealed class TopLinks(LinkQueries queries, ShareIndex index, RecentRankings recent, LinkCards cards, PageSnapshots snapshots)
{
    private const int LinksOrderedAtOnce = 500;

    /// <param name="request">Its <c>viewer</c> is not read: <paramref name="reader"/> is who the caller was found to be.</param>
    public async Task<ListTopLinksResponse> ListAsync(ListTopLinksRequest request, Reader reader, CancellationToken cancellation)
    {
        var size = Paging.Size(request.PageSize);
        var key = $"links {reader} {new ListTopLinksRequest(request) { Viewer = "", PageSize = 0, PageToken = "" }}";
        var place = Paging.Place(request.PageToken, key, 4);
        var query = await queries.BuildAsync(request, reader, place is null ? null : Paging.Time(place[3]), cancellation);
        var start = Position.Start;
        if (place is not null)
        {
            var kept = MemoryMarshal.Cast<byte, long>(await snapshots.LoadAsync(key, place[0], cancellation)).ToArray();
            start = new(kept, (int)Math.Clamp(place[1], 0, kept.Length), (int)place[2]);
        }

        var (links, (order, next, total)) = await CutAsync(query, start, size, cancellation);
        var token = next < total
            ? Paging.Token(
                key,
                await snapshots.SaveAsync(key, MemoryMarshal.AsBytes(order.AsSpan()).ToArray(), cancellation),
                next,
                total,
                query.Now.UtcTicks)
            : "";
        return new ListTopLinksResponse
        {
            Links = { links },
            NextPageToken = token,
            TotalSize = total,
            Notice = queries.NoticeFor(request.WindowHours),
        };
    }

    /// <summary>The first page alone, of a query that says more than a request can.</summary>
    public async Task<List<Link>> FirstAsync(
        ListTopLinksRequest request, Reader reader, Func<LinkQuery, LinkQuery> refine, CancellationToken cancellation)
    {
        var query = refine(await queries.BuildAsync(request, reader, now: null, cancellation));
        return (await CutAsync(query, Position.Start, Paging.Size(request.PageSize), cancellation)).Links;
    }

    private async Task<(List<Link> Links, Position End)> CutAsync(LinkQuery query, Position start, int size, CancellationToken cancellation)
    {
        var (order, next, total) = start;
        List<(StoredLink, LinkSharers)> page = [];
        while (page.Count < size && (next < order.Length || order.Length < total))
        {
            var from = new Position(order, next, total);
            var batch = await (order is []
                ? recent.GetAsync(query, size, token => RankAsync(query, from, size, token), cancellation)
                : RankAsync(query, from, size, cancellation));
            (order, total) = (batch.Order, batch.Total);

            var stored = await cards.LoadAsync(batch.Ids, query.Viewer, cancellation);
            foreach (var (id, sharers) in batch.Ids.Zip(batch.Sharers).TakeWhile(_ => page.Count < size))
            {
                next++;
                if (sharers.Count > 0 && stored.TryGetValue(id, out var link)
                    && !query.Excludes(id) && !LinkCards.IsMuted(link, query.Audience))
                {
                    page.Add((link, sharers));
                }
            }
        }

        return (await cards.PresentAsync(page, cancellation), new(order, next, total));
    }

    private Task<RankedLinks> RankAsync(LinkQuery query, Position from, int size, CancellationToken cancellation) => index.ReadAsync(
        table =>
        {
            var (order, next, total) = from;
            using var ranking = new LinkRanking(table, query);
            if (next == order.Length)
            {
                var (more, all) = ranking.Best(LinksOrderedAtOnce, except: order);
                order = [.. order, .. more];
                total = more.Length < LinksOrderedAtOnce ? order.Length : Math.Max(all, order.Length);
            }

            var ids = order[next..Math.Min(order.Length, next + size)];
            return new RankedLinks(order, total, ids, ranking.SharersOf(ids, LinkCards.SharersShown), ranking.ShareCount);
        },
        cancellation);

    private sealed record Position(long[] Order, int Next, int Total)
    {
        public static Position Start { get; } = new([], 0, int.MaxValue);
    }
}
