using System.Runtime.InteropServices;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>
/// Top links, for every surface. The first page fixes an order, and later pages follow it with current counts and exclusions. When
/// that order runs out, it is extended with the best links that it does not have yet, so that none repeats and none is skipped.
/// </summary>
internal sealed class TopLinks(LinkQueries queries, ShareIndex index, LinkCards cards, PageSnapshots snapshots)
{
    private const int LinksOrderedAtOnce = 500;

    /// <param name="request">Its <c>viewer</c> is not read: <paramref name="reader"/> is who the caller was found to be.</param>
    public async Task<ListTopLinksResponse> ListAsync(ListTopLinksRequest request, Reader reader, CancellationToken cancellation)
    {
        var size = Paging.Size(request.PageSize);
        var key = $"links {reader} {new ListTopLinksRequest(request) { Viewer = "", PageSize = 0, PageToken = "" }}";
        var place = Paging.Place(request.PageToken, key, 4);
        var query = await queries.BuildAsync(request, reader, place is null ? null : Paging.Time(place[3]), cancellation);
        var order = place is null ? [] : MemoryMarshal.Cast<byte, long>(await snapshots.LoadAsync(key, place[0], cancellation)).ToArray();
        var (next, total) = place is null ? (0, int.MaxValue) : ((int)Math.Clamp(place[1], 0, order.Length), (int)place[2]);

        List<(StoredLink, List<LinkSharer>)> page = [];
        while (page.Count < size && (next < order.Length || order.Length < total))
        {
            (long[] Ids, Dictionary<long, List<LinkSharer>> Sharers) batch = await index.ReadAsync(
                table =>
                {
                    var ranking = new LinkRanking(table, query);
                    if (next == order.Length)
                    {
                        var (more, all) = ranking.Best(LinksOrderedAtOnce, except: order.ToHashSet());
                        order = [.. order, .. more];
                        total = more.Length < LinksOrderedAtOnce ? order.Length : Math.Max(all, order.Length);
                    }

                    var ids = order[next..Math.Min(order.Length, next + size)];
                    return (ids, ranking.SharersOf(ids));
                },
                cancellation);

            var stored = await cards.LoadAsync(batch.Ids, cancellation);
            foreach (var id in batch.Ids.TakeWhile(_ => page.Count < size))
            {
                next++;
                if (batch.Sharers.TryGetValue(id, out var sharers) && stored.TryGetValue(id, out var link)
                    && !query.Viewer.ExcludesItem(id) && !LinkCards.IsMuted(link, query.Audience))
                {
                    page.Add((link, sharers));
                }
            }
        }

        var presenting = cards.PresentAsync(page, cancellation);
        var token = next < total
            ? Paging.Token(key, await snapshots.SaveAsync(key, MemoryMarshal.AsBytes(order.AsSpan()).ToArray(), cancellation), next, total, query.Now.UtcTicks)
            : "";
        return new ListTopLinksResponse { Links = { await presenting }, NextPageToken = token, TotalSize = total, Notice = queries.NoticeFor(request.WindowHours) };
    }
}
