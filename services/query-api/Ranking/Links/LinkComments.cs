using Weir.QueryApi.Indexing.Posts;
using Weir.QueryApi.Indexing.Shares;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>Finds what a link's sharers wrote about it.</summary>
internal sealed class LinkComments(QueryDb db, ShareIndex index)
{
    private const int CommentsPerLink = 2;

    /// <summary>Of each link's sharers, who come with the follows first, this many are looked at.</summary>
    private const int SharersRead = 12;

    /// <param name="links">The messages that were made of <paramref name="rows"/>, in the same order.</param>
    public async Task AddAsync(
        List<Link> links, List<CountedLink> rows, LinkQuery query, CancellationToken cancellation)
    {
        var asked = BulkRows.Of(rows.SelectMany(
            row => row.AlsoAt.Append(row.Link),
            (row, link) => new
            {
                LinkId = link.Id,
                Sharers = SharersOf(row).Select(sharer => sharer.AccountId).ToArray(),
            }));
        var shares = await db.QueryAsync<Share>(
            SqlText.PreferIndexes($"""
                SELECT share.* FROM {asked} AS asked JOIN shares share ON share.link_id = asked.link_id
                WHERE share.account_id = ANY(asked.sharers) AND share.kind <> {ShareKind.Repost}
                    AND share.shared_at >= {query.Since} AND share.shared_at <= {query.Until}
                """),
            cancellation);
        PostId[] postIds = [.. shares.Select(share => share.PostId)];
        var posts = await db.Posts.AsNoTracking()
            .Where(post => postIds.Contains(post.Id) && post.Text != null)
            .ToDictionaryAsync(post => post.Id, cancellation);

        var sharesByLink = shares.Where(share => posts.ContainsKey(share.PostId)).ToLookup(share => share.LinkId);
        foreach (var (link, row) in links.Zip(rows))
        {
            var ofStory = row.AlsoAt.Append(row.Link).SelectMany(stored => sharesByLink[stored.Id]);
            var comments =
                from sharer in SharersOf(row).Zip(link.Sharers)
                join share in ofStory.OrderByDescending(share => share.SharedAt)
                    on sharer.First.AccountId equals share.AccountId
                where IsAllowed(share, posts[share.PostId], query)
                select ToComment(share, posts[share.PostId], sharer.Second, row);
            link.Comments.AddRange(comments
                .OfType<LinkPost>()
                .DistinctBy(comment => comment.Sharer.Did)
                .DistinctBy(comment => comment.Text)
                .Take(CommentsPerLink));
        }
    }

    private static IEnumerable<LinkSharer> SharersOf(CountedLink row) => row.Sharers.Named.Take(SharersRead);

    private static LinkPost? ToComment(Share share, Post post, Sharer sharer, CountedLink row) =>
        CommentRule.WordsOf(post.Text!, row.Link.Card.Title, row.Link.Site) is { } words
            ? new LinkPost
            {
                Uri = Post.UriOf(post.Name, sharer.Did, share.Kind),
                Kind = share.Kind,
                Sharer = sharer,
                Text = words,
                CreatedAt = Google.Protobuf.WellKnownTypes.Timestamp.FromDateTimeOffset(share.SharedAt),
            }
            : null;

    private bool IsAllowed(Share share, Post post, LinkQuery query)
    {
        var facts = LinkShares.FactsOf(share, account => index.LastRestrictions.FactsOf(account));
        return query.Audience.Allows(facts with { Texts = [post.Text] });
    }
}
