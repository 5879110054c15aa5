using Google.Protobuf.WellKnownTypes;
using Weir.QueryApi.Indexing.Moderation;
using Weir.QueryApi.Indexing.Posts;
using Weir.QueryApi.Indexing.Shares;
using Weir.QueryApi.Ranking.Links.Counting;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Rpc;
using Weir.Shared.Text;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Lists the posts behind one link, newest first, with a chart of its shares over time.</summary>
internal sealed class LinkPosts(
    QueryDb db, LinkQueries queries, ShareIndex index, LinkCards cards, LinkPresenter presenter, ShownContent shown)
{
    private const int ChartBars = 24;

    /// <param name="request">Its <c>viewer</c> is not read. The viewer is <paramref name="reader"/>.</param>
    public async Task<ListLinkPostsResponse> ListAsync(
        ListLinkPostsRequest request, Reader reader, CancellationToken cancellation)
    {
        var identity = LinkIdentity.Of(request.Url)
            ?? throw RpcErrors.Invalid("url", $"{OutsideText.Quote(request.Url)} is not an HTTP URL.");
        var size = Paging.Size(request.PageSize);
        var queryKey = $"link posts {reader} {identity.CanonicalUrl} {request.Scope} {request.WindowHours}"
            + request.Source;
        var cursor = Paging.ReadToken<Cursor>(request.PageToken, queryKey);

        var ranking = new ListTopLinksRequest
        {
            Scope = request.Scope,
            Source = request.Source,
            WindowHours = request.WindowHours,
            IncludeAdult = request.IncludeAdult,
            Order = request.WholeStory ? LinkOrder.Best : LinkOrder.Score,
        };
        var query = await queries.BuildAsync(ranking, reader, cancellation, Surface.LinkPosts);
        var found = await cards.FindAsync([request.Url], query.Audience, cancellation);
        if (!found.TryGetValue(request.Url, out var link) || !query.Audience.Allows(LinkCards.FactsOf(link)))
        {
            throw RpcErrors.NotFound("Nobody has shared this link.");
        }

        var (sharers, shares) = await FindSharesAsync(link.Id, query, cancellation);
        var remaining = shares.Where(share => cursor?.Precedes(share) ?? true).Take(size + 1).ToList();
        var page = remaining.Take(size).ToList();

        var others = await cards.LoadAsync([.. sharers.AlsoAt], query.Audience, cancellation);
        var row = new CountedLink(
            link, sharers, [.. others.Values.Where(other => query.Audience.Allows(LinkCards.FactsOf(other)))]);
        shown.Note(page.Select(share => new ShownItem(reader.Did, share.PostId, Sharers: [])));
        var response = new ListLinkPostsResponse
        {
            Link = (await presenter.PresentAsync([row], cancellation)).Single(),
            Posts = { await PresentAsync(page, sharers, query.Audience, cancellation) },
            SharesOverTime = { Chart(shares, query) },
        };
        if (remaining.Count > size)
        {
            response.NextPageToken = Paging.WriteToken(
                queryKey, new Cursor(page[^1].SharedAt.UtcTicks, page[^1].PostId));
        }

        return response;
    }

    private static int[] Chart(List<Share> shares, LinkQuery query)
    {
        var bars = new int[ChartBars];
        foreach (var share in shares)
        {
            var fraction = (share.SharedAt - query.Since) / (query.Now - query.Since);
            bars[Math.Min(ChartBars - 1, (int)(ChartBars * fraction))]++;
        }

        return bars;
    }

    private static LinkPost ToLinkPost(Share share, PostText post, Sharer sharer)
    {
        var linkPost = new LinkPost
        {
            Uri = Post.UriOf(post.Name, sharer.Did, share.Kind),
            Kind = share.Kind,
            Sharer = sharer,
            Text = post.Text ?? (share.Kind == ShareKind.Repost ? post.SubjectText : null) ?? "",
            CreatedAt = share.SharedAt.ToTimestamp(),
        };

        // The subject is named only where the link comes through it, because only then has its author been judged.
        if (share.ViaId is not null && post is { SubjectName: { } name, SubjectAuthor: { } author })
        {
            linkPost.SubjectUri = Post.UriOf(name, author, ShareKind.Post);
        }

        return linkPost;
    }

    /// <summary>Returns the link's sharers as the ranking counts them, and their shares that may be shown.</summary>
    private async Task<(LinkSharers Sharers, List<Share> Shares)> FindSharesAsync(
        LinkId link, LinkQuery query, CancellationToken cancellation)
    {
        var sharers = await index.ReadAsync(
            table =>
            {
                using var ranking = ILinkRanking.For(table, query);
                return ranking.SharersOf([link], maxNamed: int.MaxValue).Single();
            },
            cancellation);

        LinkId[] links = [link, .. sharers.AlsoAt];
        var stored = await db.Shares.AsNoTracking()
            .Where(share => links.Contains(share.LinkId) && share.SharedAt >= query.Since)
            .OrderByDescending(share => share.SharedAt)
            .ThenByDescending(share => share.PostId)
            .ToListAsync(cancellation);
        var counted = sharers.Named.Select(sharer => sharer.AccountId).ToHashSet();
        var allowed = await index.ReadAsync(
            table => stored.FindAll(share =>
                counted.Contains(share.AccountId) && query.Audience.Allows(LinkShares.FactsOf(share, table.FactsOf))),
            cancellation);
        return (sharers, [.. allowed.DistinctBy(share => share.PostId)]);
    }

    private async Task<IEnumerable<LinkPost>> PresentAsync(
        List<Share> shares, LinkSharers sharers, Audience audience, CancellationToken cancellation)
    {
        var rows = await db.QueryAsync<PostText>(
            SqlText.PreferIndexes($"""
                SELECT post.id, post.name, post.text, subject.id AS subject_id, subject.name AS subject_name,
                    subject.text AS subject_text, subject_author.did AS subject_author
                FROM posts post
                LEFT JOIN posts subject ON subject.id = post.subject_id AND NOT subject.is_deleted
                LEFT JOIN accounts subject_author ON subject_author.id = subject.author_id
                WHERE post.id = ANY({shares.Select(share => share.PostId)})
                """),
            cancellation);
        var posts = rows.ToDictionary(post => post.Id);

        var visible = shares.FindAll(IsShown);
        var sharersById = sharers.Named.ToDictionary(sharer => sharer.AccountId);
        var presented = await presenter.PresentAsync(
            visible.ConvertAll(share => sharersById[share.AccountId] with { SharedAt = share.SharedAt }), cancellation);
        return visible.Zip(presented, (share, sharer) => ToLinkPost(share, posts[share.PostId], sharer));

        // The id of the subject is the one fact that the share itself does not hold.
        bool IsShown(Share share) =>
            posts.TryGetValue(share.PostId, out var post)
            && (share.ViaId is null || post.SubjectId is not { } subject || audience.AllowsItem(subject));
    }

    /// <summary>The last share of a page.</summary>
    private readonly record struct Cursor(long SharedAtTicks, PostId PostId)
    {
        public bool Precedes(Share share) =>
            (share.SharedAt.UtcTicks, share.PostId).CompareTo((SharedAtTicks, PostId)) < 0;
    }

    private sealed record PostText(
        PostId Id,
        string Name,
        string? Text,
        PostId? SubjectId,
        string? SubjectName,
        string? SubjectText,
        string? SubjectAuthor);
}
