using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Posts;
using Weir.QueryApi.Ranking.ShareMemory;
using Weir.QueryApi.Ranking.Viewers;
using Weir.Shared.Ids;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.QueryApi.Ranking.Links;

/// <summary>A Bluesky post that stands for a link.</summary>
/// <param name="Link">The link's canonical URL.</param>
/// <param name="RepostUri">The repost that brought the post into the viewer's network, if that is how it came.</param>
internal sealed record RepresentativePost(string Link, string Uri, string? RepostUri);

/// <summary>
/// Chooses one Bluesky post for each link, because the Bluesky app shows posts and not links. A sharer's own post is
/// preferred to a quote or a repost, then the sharer who is named first, and then the latest post.
/// </summary>
internal sealed class RepresentativePosts(QueryDb db, Audiences audiences, ShareIndex index)
{
    /// <summary>
    /// Returns the posts in the order of the links. A link that was only saved or seen on Mastodon has none.
    /// </summary>
    public async Task<List<RepresentativePost>> ChooseAsync(
        IReadOnlyList<Link> links, Reader reader, CancellationToken cancellation)
    {
        var candidates = await FindCandidatesAsync(links, cancellation);
        var audience = await audiences.OpenAsync(reader, Surface.Ranking, cancellation);
        var restrictions = await index.RestrictionsAsync(cancellation);

        Dictionary<LinkId, SharedPost> best = [];
        foreach (var candidate in candidates)
        {
            if (!best.ContainsKey(candidate.LinkId) && audience.Allows(FactsOf(candidate, restrictions)))
            {
                best.Add(candidate.LinkId, candidate);
            }
        }

        List<RepresentativePost> posts = [];
        foreach (var link in links)
        {
            if (best.TryGetValue(LinkId.OfCanonicalUrl(link.CanonicalUrl), out var post))
            {
                posts.Add(ToRepresentative(link.CanonicalUrl, post));
            }
        }

        return posts;
    }

    // The app draws a quoted post, so its author counts here even where the link is the quote's own.
    private static ContentFacts FactsOf(SharedPost post, AccountRestrictions restrictions) => new()
    {
        Sharer = restrictions.FactsOf(post.AccountId),
        SubjectAuthors = restrictions.FactsOfAll(post.SubjectAuthorId, post.ViaSecondId),
        Items = post.SubjectId is { } subject ? [post.PostId, subject] : [post.PostId],
        Texts = [post.Text, post.SubjectText],
        Restrictions = post.Restrictions,
    };

    private static RepresentativePost ToRepresentative(string link, SharedPost post)
    {
        var uri = Post.UriOf(post.Name, post.Author, post.Kind);
        return post is { Kind: ShareKind.Repost, SubjectName: { } name, SubjectAuthor: { } author }
            ? new RepresentativePost(link, Post.UriOf(name, author, ShareKind.Post), RepostUri: uri)
            : new RepresentativePost(link, uri, RepostUri: null);
    }

    /// <summary>Finds the posts of each link's named sharers, the preferred ones first.</summary>
    private Task<List<SharedPost>> FindCandidatesAsync(IReadOnlyList<Link> links, CancellationToken cancellation)
    {
        var sharers = BulkRows.Of(links.SelectMany(link => link.Sharers.Select((sharer, position) => new
        {
            LinkId = LinkId.OfCanonicalUrl(link.CanonicalUrl),
            AccountId = AccountId.Of(sharer.Did),
            Position = position,
        })));
        return db.QueryAsync<SharedPost>(
            SqlText.PreferIndexes($"""
                SELECT link_id, account_id, share.post_id, share.kind, share.via_second_id, share.restrictions,
                    post.name, post.text, post.subject_id, author.did AS author,
                    subject.name AS subject_name, subject.text AS subject_text,
                    subject.author_id AS subject_author_id, subject_author.did AS subject_author
                FROM {sharers} AS sharer
                JOIN shares share USING (link_id, account_id)
                JOIN posts post ON post.id = share.post_id
                JOIN accounts author ON author.id = account_id
                LEFT JOIN posts subject ON subject.id = post.subject_id
                LEFT JOIN accounts subject_author ON subject_author.id = subject.author_id
                WHERE share.kind <> {ShareKind.Save} AND (post.subject_id IS NULL OR subject.id IS NOT NULL)
                ORDER BY share.kind, sharer.position, share.shared_at DESC
                """),
            cancellation);
    }

    private sealed record SharedPost(
        LinkId LinkId,
        AccountId AccountId,
        PostId PostId,
        ShareKind Kind,
        AccountId? ViaSecondId,
        Restrictions Restrictions,
        string Name,
        string? Text,
        string Author,
        PostId? SubjectId,
        string? SubjectName,
        string? SubjectText,
        AccountId? SubjectAuthorId,
        string? SubjectAuthor);
}
