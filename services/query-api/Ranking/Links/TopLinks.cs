using Weir.QueryApi.Indexing.Moderation;
using Weir.QueryApi.Indexing.Previews;
using Weir.QueryApi.Ranking.Links.ReadersOrder;
using Weir.QueryApi.Ranking.Snapshots;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Rpc;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>
/// Pages of top links, for every surface. The first page fixes an order. Later pages follow that order, with the
/// counts and the exclusions of their own time.
/// </summary>
internal sealed class TopLinks(
    LinkQueries queries,
    LinkRanker ranker,
    RecentRankings recent,
    VisitorRanking visitors,
    LinkCards cards,
    LinkPresenter presenter,
    LinkComments comments,
    ShownContent shown,
    PreviewQueue previews,
    PageSnapshots snapshots)
{
    /// <summary>A query with a filter gets a short page after this many links have been passed over.</summary>
    private const int MaxFilteredOut = 400;

    private delegate Task<RankedLinks> Rank(
        LinkQuery query, LinkOrdering ordering, int count, CancellationToken cancellation);

    /// <param name="request">Its <c>viewer</c> is not read. The viewer is <paramref name="reader"/>.</param>
    /// <param name="filter">See <see cref="LinkQuery.Filter"/>.</param>
    public Task<ListTopLinksResponse> ListAsync(
        ListTopLinksRequest request,
        Reader reader,
        CancellationToken cancellation,
        Func<CountedLink, bool>? filter = null) => ListAsync(request, reader, RankAsync, filter, cancellation);

    /// <summary>Lists the global ranking on a surface that anyone can call. See <see cref="VisitorRanking"/>.</summary>
    public Task<ListTopLinksResponse> ListForVisitorAsync(
        Reader reader, int pageSize, string pageToken, CancellationToken cancellation)
    {
        var request = new ListTopLinksRequest
        {
            Scope = Scope.Global,
            Order = LinkOrder.Best,
            PageSize = pageSize,
            PageToken = pageToken,
        };
        return ListAsync(request, reader, RankForVisitorAsync, filter: null, cancellation);
    }

    /// <summary>Returns only the first page, for a query that says more than a request can.</summary>
    public async Task<List<Link>> FirstPageAsync(LinkQuery query, int size, CancellationToken cancellation)
    {
        return await PresentAsync(await CountFirstPageAsync(query, size, cancellation), query, cancellation);
    }

    /// <summary>Does the same, and leaves out the sharers' profiles.</summary>
    public async Task<List<CountedLink>> CountFirstPageAsync(LinkQuery query, int size, CancellationToken cancellation)
    {
        var page = await CutPageAsync(query, LinkOrdering.Start, size, RankAsync, cancellation);
        return page.Links;
    }

    public async Task<List<Link>> PresentAsync(List<CountedLink> rows, LinkQuery query, CancellationToken cancellation)
    {
        var links = await presenter.PresentAsync(rows, cancellation);
        if (query.IncludeComments && rows.Count > 0)
        {
            await comments.AddAsync(links, rows, query, cancellation);
        }

        return links;
    }

    private async Task<ListTopLinksResponse> ListAsync(
        ListTopLinksRequest request,
        Reader reader,
        Rank rank,
        Func<CountedLink, bool>? filter,
        CancellationToken cancellation)
    {
        var size = Paging.Size(request.PageSize);
        var withoutPaging = new ListTopLinksRequest(request) { Viewer = "", PageSize = 0, PageToken = "" };
        var queryKey = $"links {reader} {withoutPaging}";

        var ordering = LinkOrdering.Start;
        DateTimeOffset? firstPageAt = null;
        if (Paging.ReadToken<Cursor>(request.PageToken, queryKey) is { } cursor)
        {
            var links = await snapshots.LoadAsync<LinkId>(queryKey, cursor.SnapshotId, cancellation);
            ordering = new LinkOrdering(links, (int)Math.Clamp(cursor.Next, 0, links.Length), (int)cursor.Total);
            firstPageAt = Paging.Time(cursor.FirstPageTicks);
        }

        var query = await queries.BuildAsync(request, reader, cancellation, now: firstPageAt) with { Filter = filter };
        var page = await CutPageAsync(query, ordering, size, rank, cancellation);

        var response = new ListTopLinksResponse
        {
            Links = { await PresentAsync(page.Links, query, cancellation) },
            TotalSize = page.Rest.Total,
            Notice = queries.NoticeFor(request.WindowHours),
        };
        if (page.Rest.Next < page.Rest.Total)
        {
            var snapshotId = await snapshots.SaveAsync(queryKey, page.Rest.Links, cancellation);
            var next = new Cursor(snapshotId, page.Rest.Next, page.Rest.Total, query.Now.UtcTicks);
            response.NextPageToken = Paging.WriteToken(queryKey, next);
        }

        return response;
    }

    /// <summary>
    /// Takes links from the ordering until the page is full. A link is passed over if it has lost its sharers since
    /// the first page, or if its site or card is excluded, which the ranking in memory cannot see. A page for readers
    /// ends early rather than break the rule of <see cref="SoleSharers"/>.
    /// </summary>
    private async Task<Page> CutPageAsync(
        LinkQuery query, LinkOrdering ordering, int size, Rank rank, CancellationToken cancellation)
    {
        List<CountedLink> page = [];
        List<AccountId?> soleSharers = [];
        var isFull = false;
        var filteredOut = 0;
        while (!isFull && ordering.HasMore && filteredOut < MaxFilteredOut)
        {
            var ranked = await rank(query, ordering, size, cancellation);
            var ids = ranked.Ordering.Upcoming(size);
            var stored = await cards.LoadAsync(
                [.. ids, .. ranked.Sharers.SelectMany(sharers => sharers.AlsoAt)], query.Audience, cancellation);
            var taken = 0;
            for (; taken < ids.Length && !isFull; taken++)
            {
                var sharers = ranked.Sharers[taken];
                if (sharers.Count == 0 || LinkCards.ToRow(ids[taken], sharers, stored, query.Audience) is not { } row)
                {
                    continue;
                }

                if (query.Filter?.Invoke(row) == false)
                {
                    filteredOut++;
                    continue;
                }

                if (!SoleSharers.MayFollow(sharers.Support?.SoleSharer, soleSharers))
                {
                    isFull = true;
                    break;
                }

                page.Add(row with { IsOfSource = query.Source is not null });
                soleSharers.Add(sharers.Support?.SoleSharer);
                isFull = page.Count == size;
            }

            ordering = ranked.Ordering with { Next = ranked.Ordering.Next + taken };
        }

        shown.Note(page.SelectMany(link => link.AsShownTo(query.ViewerDid)));
        await previews.AddShownAsync(page.Select(link => link.Link), cancellation);
        return new Page(page, ordering);
    }

    private Task<RankedLinks> RankAsync(
        LinkQuery query, LinkOrdering ordering, int count, CancellationToken cancellation)
    {
        var isFirstPage = ordering.Links.Length == 0;
        return isFirstPage
            ? recent.GetAsync(query, count, token => ranker.RankAsync(query, ordering, count, token), cancellation)
            : ranker.RankAsync(query, ordering, count, cancellation);
    }

    // Only a member or the operator can give an account edges. Its exclusions then need a ranking of its own.
    private Task<RankedLinks> RankForVisitorAsync(
        LinkQuery query, LinkOrdering ordering, int count, CancellationToken cancellation) =>
        query.Audience.Viewer.HasEdges
            ? RankAsync(query, ordering, count, cancellation)
            : visitors.RankAsync(query, ordering, count, cancellation);

    private readonly record struct Cursor(long SnapshotId, long Next, long Total, long FirstPageTicks);

    /// <param name="Rest">The ordering, positioned after this page.</param>
    private sealed record Page(List<CountedLink> Links, LinkOrdering Rest);
}
