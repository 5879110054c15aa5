using Weir.Contracts.Messages;
using Weir.QueryApi.Shares;
using Weir.QueryApi.Viewers;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Links;

/// <param name="Link">The canonical URL of the link that it stands for.</param>
/// <param name="RepostUri">The repost that brought it into the viewer's network, if that is how it came.</param>
internal sealed record RepresentativePost(string Link, string Uri, string? RepostUri);

/// <summary>
/// One Bluesky post for each link: a sharer's own before a quote or a repost, the first degree's before others', then the latest.
/// </summary>
internal sealed class RepresentativePosts(QueryDb db, ViewerStore viewers, ShareIndex index)
{
    /// <summary>In the order of the links. A link that was only saved, or only seen on Mastodon, has none.</summary>
    public async Task<IEnumerable<RepresentativePost>> OfAsync(IReadOnlyList<Link> links, Reader reader, CancellationToken cancellation)
    {
        var pairs = links.SelectMany(
            link => link.Sharers.Index(), (link, s) => (Link: NameId.Of(link.CanonicalUrl), Account: NameId.Of(s.Item.Did), s.Index))
            .ToList();
        var rows = await db.QueryAsync<Row>(
            $"""
            SELECT link_id, s.post_id, p.subject_id, s.kind, s.via_second_id, s.restrictions, p.name, a.did AS author,
                subject.name AS subject_name, subject_account.did AS subject_author
            FROM unnest({pairs.Column(p => p.Link)}, {pairs.Column(p => p.Account)}, {pairs.Column(p => p.Index)})
                AS asked (link_id, account_id, place)
            JOIN shares s USING (link_id, account_id) JOIN posts p ON p.id = s.post_id JOIN accounts a ON a.id = account_id
            LEFT JOIN posts subject ON subject.id = p.subject_id
            LEFT JOIN accounts subject_account ON subject_account.id = subject.author_id
            WHERE s.kind <> {ShareKind.Save} AND (p.subject_id IS NULL OR subject.id IS NOT NULL)
            ORDER BY s.kind, place, s.shared_at DESC
            """,
            cancellation);

        var audience = new Audience(await viewers.OpenAsync(reader.Did), reader.IsSignedIn);
        var restricted = await index.RestrictionsAsync(cancellation);
        var best = rows.Where(IsShown).DistinctBy(row => row.LinkId).ToDictionary(row => row.LinkId);
        return from link in links
               let row = best.GetValueOrDefault(NameId.Of(link.CanonicalUrl))
               where row is not null
               let own = Post.UriOf(row.Name, row.Author, row.Kind)
               select row is { Kind: ShareKind.Repost, SubjectName: { } name, SubjectAuthor: { } author }
                   ? new RepresentativePost(link.CanonicalUrl, Post.UriOf(name, author, ShareKind.Post), own)
                   : new RepresentativePost(link.CanonicalUrl, own, null);

        // The app draws a quoted post, so its author must be admitted even where the link is the quote's own.
        bool IsShown(Row row) => (row.Restrictions & audience.Unwanted) == 0
            && Admits(row.SubjectAuthor is null ? null : NameId.Of(row.SubjectAuthor)) && Admits(row.ViaSecondId)
            && !audience.Viewer.ExcludesItem(row.PostId) && !audience.Viewer.ExcludesItem(row.SubjectId ?? 0);

        bool Admits(long? account) => account is not { } id || audience.Admits(id, restricted.GetValueOrDefault(id));
    }

    private sealed record Row(
        long LinkId,
        long PostId,
        long? SubjectId,
        ShareKind Kind,
        long? ViaSecondId,
        Restrictions Restrictions,
        string Name,
        string Author,
        string? SubjectName,
        string? SubjectAuthor);
}
