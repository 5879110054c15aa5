using Google.Protobuf.WellKnownTypes;
using Weir.QueryApi.Shares;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <summary>The posts behind a link: exactly those whose shares the ranking counts.</summary>
internal sealed class LinkPosts(QueryDb db, LinkQueries queries, ShareIndex index, LinkCards cards)
{
    private const int ChartParts = 24;

    /// <param name="request">Its <c>viewer</c> is not read: <paramref name="reader"/> is who the caller was found to be.</param>
    public async Task<ListLinkPostsResponse> ListAsync(ListLinkPostsRequest request, Reader reader, CancellationToken cancellation)
    {
        var page = LinkIdentity.Of(request.Url) ?? throw RpcErrors.Invalid("url", $"{OutsideText.Quote(request.Url)} is not an HTTP URL.");
        var (size, key) = (Paging.Size(request.PageSize), $"link posts {reader} {page.CanonicalUrl} {request.Scope} {request.WindowHours}");
        var after = Paging.Place(request.PageToken, key, 2);
        var query = await queries.BuildAsync(
            new() { Scope = request.Scope, WindowHours = request.WindowHours, IncludeAdult = request.IncludeAdult },
            reader,
            now: null,
            cancellation);
        var link = (await cards.FindAsync([request.Url], query.Viewer, cancellation)).GetValueOrDefault(request.Url);
        if (link is null || query.Excludes(link.Id))
        {
            throw RpcErrors.NotFound("Nobody has shared this link.");
        }

        var (all, sharers, shares) = await CountedSharesAsync(link.Id, query, cancellation);
        var rest = shares.Where(share => after is null || (share.SharedAt.UtcTicks, share.PostId).CompareTo((after[0], after[1])) < 0)
            .Take(size + 1)
            .ToList();
        var response = new ListLinkPostsResponse
        {
            Link = (await cards.PresentAsync([(link, all)], cancellation))[0],
            Posts = { await PresentAsync([.. rest.Take(size)], sharers, query, cancellation) },
            NextPageToken = rest.Count > size ? Paging.Token(key, rest[size - 1].SharedAt.UtcTicks, rest[size - 1].PostId) : "",
            SharesOverTime = { new int[ChartParts] },
        };
        foreach (var share in shares)
        {
            var elapsed = (share.SharedAt - query.Since) / (query.Now - query.Since);
            response.SharesOverTime[Math.Min(ChartParts - 1, (int)(ChartParts * elapsed))]++;
        }

        return response;
    }

    private async Task<(LinkSharers All, Dictionary<long, LinkSharer> Sharers, List<Share> Shares)> CountedSharesAsync(
        long link, LinkQuery query, CancellationToken cancellation)
    {
        var stored = await db.Shares.AsNoTracking().Where(share => share.LinkId == link && share.SharedAt >= query.Since)
            .OrderByDescending(share => share.SharedAt).ThenByDescending(share => share.PostId).ToListAsync(cancellation);
        return await index.ReadAsync(
            table =>
            {
                using var ranking = new LinkRanking(table, query);
                var all = ranking.SharersOf([link], maxNamed: int.MaxValue)[0];
                var sharers = all.Named.ToDictionary(sharer => sharer.AccountId);
                return (all, sharers, stored.FindAll(share => sharers.ContainsKey(share.AccountId)
                    && (share.Restrictions & query.Audience.Unwanted) == 0
                    && !query.Viewer.ExcludesItem(share.PostId)
                    && query.Admits(share.ViaId, table) && query.Admits(share.ViaSecondId, table)));
            },
            cancellation);
    }

    private async Task<IEnumerable<LinkPost>> PresentAsync(
        List<Share> shares, Dictionary<long, LinkSharer> sharers, LinkQuery query, CancellationToken cancellation)
    {
        var texts = (await db.QueryAsync<Row>(
            $"""
            SELECT p.id, p.name, p.text, s.id AS subject_id, s.name AS subject_name, s.text AS subject_text, a.did AS subject_author
            FROM posts p LEFT JOIN posts s ON s.id = p.subject_id AND NOT s.is_deleted LEFT JOIN accounts a ON a.id = s.author_id
            WHERE p.id = ANY({shares.Column(share => share.PostId)})
            """,
            cancellation)).ToDictionary(row => row.Id);
        var describe = await cards.DescriberAsync(shares.Select(share => sharers[share.AccountId]), cancellation);

        return from share in shares
               let row = texts.GetValueOrDefault(share.PostId)
               where row is not null && !(share.ViaId is not null && row.SubjectId is { } subject && query.Viewer.ExcludesItem(subject))
               let sharer = sharers[share.AccountId]
               select new LinkPost
               {
                   Uri = Post.UriOf(row.Name, sharer.Did, share.Kind),
                   Kind = share.Kind,
                   Sharer = describe(sharer with { Ticks = share.SharedAt.UtcTicks }),
                   Text = row.Text ?? (share.Kind == ShareKind.Repost ? row.SubjectText : null) ?? "",

                   // The audience has been asked about the subject's author only where the link comes through them.
                   SubjectUri = share.ViaId is not null && row is { SubjectName: { } name, SubjectAuthor: { } author }
                       ? Post.UriOf(name, author, ShareKind.Post)
                       : "",
                   CreatedAt = share.SharedAt.ToTimestamp(),
               };
    }

    private sealed record Row(
        long Id, string Name, string? Text, long? SubjectId, string? SubjectName, string? SubjectText, string? SubjectAuthor);
}
