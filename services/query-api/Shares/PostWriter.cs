using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.QueryApi.Shares;

/// <summary>Stores posts with their links and authors, and derives their shares. Needs <see cref="QueryDb.ChangeSharesAsync"/>.</summary>
internal sealed class PostWriter(QueryDb db, LinkWriter links, ShareDeriver shares, TimeProvider clock)
{
    private const int MaxTextLength = 3000;

    public async Task WriteAsync(IEnumerable<IncomingPost> incoming, CancellationToken cancellation)
    {
        var posts = await WithoutErasedAsync(Latest(incoming), cancellation);
        var now = clock.GetUtcNow();

        // A post cannot put its card ahead of the page's own by claiming to be from year 1.
        await links.NoteAsync(
            posts.SelectMany(
                post => post.Links,
                (post, link) =>
                    (link, (long?)post.AuthorId, post.CreatedAt > DateTimeOffset.UnixEpoch ? post.CreatedAt : now, KeptFrom(post))),
            cancellation);

        // The later revision wins, and at the same revision a deletion does. PostgreSQL has no ragged arrays, so link ids travel as text.
        var changed = await db.QueryAsync<long>(
            $"""
            INSERT INTO posts AS p (id, author_id, subject_id, created_at, kept_from, kind, restrictions, is_deleted, is_witnessed,
                is_signal, revision, name, language, text, link_ids)
            SELECT unnest({posts.Column(p => p.Id)}), unnest({posts.Column(p => p.AuthorId)}), unnest({posts.Column(SubjectId)}),
                unnest({posts.Column(p => p.CreatedAt)}), unnest({posts.Column(KeptFrom)}), unnest({posts.Column(p => (int)p.Kind)}),
                unnest({posts.Column(p => (int)p.Restrictions)}), unnest({posts.Column(p => p.IsDeleted)}),
                unnest({posts.Column(p => p.IsWitnessed)}), unnest({posts.Column(p => p.IsSignal)}),
                unnest({posts.Column(p => p.Revision)}), unnest({posts.Column(p => Post.NameOf(p.Uri, p.Author, p.Kind))}),
                unnest({posts.Column(p => p.Language)}), unnest({posts.Column(Text)}), unnest({posts.Column(LinkIds)})::bigint[]
            ON CONFLICT (id) DO UPDATE SET
                (revision, is_deleted, subject_id, created_at, kind, name, language, text, link_ids) = (
                    SELECT revision, is_deleted, subject_id, created_at, kind, name, language, text, link_ids
                    FROM (SELECT excluded.* UNION ALL SELECT p.*) versions ORDER BY revision DESC, is_deleted DESC LIMIT 1),
                kept_from = greatest(p.kept_from, excluded.kept_from), restrictions = p.restrictions | excluded.restrictions,
                is_witnessed = p.is_witnessed OR excluded.is_witnessed, is_signal = p.is_signal OR excluded.is_signal
            WHERE (excluded.revision, excluded.is_deleted) > (p.revision, p.is_deleted) OR excluded.is_witnessed > p.is_witnessed
                OR excluded.is_signal > p.is_signal OR excluded.restrictions & ~p.restrictions <> 0 OR excluded.kept_from > p.kept_from
            RETURNING id
            """,
            cancellation);
        await shares.DeriveAsync(
            changed, cancellation, posts.Where(post => post.Trace is not null).ToDictionary(post => post.Id, post => post.Trace));

        DateTimeOffset KeptFrom(IncomingPost post) => post.IsWitnessed ? post.CreatedAt : now;
    }

    private static long? SubjectId(IncomingPost post) => post.Subject is null ? null : NameId.Of(post.Subject);

    private static string? Text(IncomingPost post) => string.IsNullOrEmpty(post.Text) ? null : OutsideText.Clean(post.Text, MaxTextLength);

    private static string? LinkIds(IncomingPost post) =>
        post.Links.Count == 0 ? null : $"{{{string.Join(',', post.Links.Select(link => link.Id).Distinct())}}}";

    /// <summary>One version of each post, chosen as the database would choose between them.</summary>
    private static List<IncomingPost> Latest(IEnumerable<IncomingPost> incoming) =>
    [
        .. incoming.GroupBy(post => post.Id, (_, versions) => versions.Aggregate((a, b) =>
            (string.CompareOrdinal(a.Revision, b.Revision) is var order && (order > 0 || (order == 0 && a.IsDeleted)) ? a : b) with
            {
                IsWitnessed = a.IsWitnessed || b.IsWitnessed,
                IsSignal = a.IsSignal || b.IsSignal,
                Restrictions = a.Restrictions | b.Restrictions,
            })),
    ];

    private async Task<List<IncomingPost>> WithoutErasedAsync(List<IncomingPost> posts, CancellationToken cancellation)
    {
        var authors = posts.DistinctBy(post => post.AuthorId).ToList();
        var ids = authors.Column(post => post.AuthorId);
        var erasures = await db.QueryAsync<Erasure>(
            $"""
            WITH added AS (
                INSERT INTO accounts (id, did) SELECT * FROM unnest({ids}, {authors.Column(post => post.Author)}) ON CONFLICT DO NOTHING)
            SELECT id, erased_at FROM accounts WHERE id = ANY({ids}) AND erased_at IS NOT NULL
            """,
            cancellation);
        return posts.FindAll(post => !erasures.Exists(erasure => erasure.Id == post.AuthorId && post.CreatedAt <= erasure.ErasedAt));
    }

    private sealed record Erasure(long Id, DateTimeOffset ErasedAt);
}
