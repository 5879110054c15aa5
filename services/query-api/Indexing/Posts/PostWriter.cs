using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Accounts;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.QueryApi.Indexing.Posts;

/// <summary>Stores posts of any source with their authors and links, and brings their shares up to date.</summary>
internal sealed class PostWriter(QueryDb db, LinkWriter links, ShareDeriver shares, TimeProvider clock)
{
    private const int MaxTextLength = 3000;

    /// <summary>The columns that are taken whole from the later of two versions.</summary>
    private static readonly FormattableString ContentColumns =
        $"revision, is_deleted, subject_id, created_at, kind, name, language, text, link_ids";

    /// <summary>Stores the posts in a transaction of their own.</summary>
    public async Task WriteAsync(IReadOnlyList<IncomingPost> posts, CancellationToken cancellation)
    {
        if (posts.Count > 0)
        {
            await ShareLock.RunAsync(db, locked => WriteAsync(locked, posts, cancellation), cancellation);
        }
    }

    public async Task WriteAsync(ShareLock locked, IEnumerable<IncomingPost> incoming, CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var posts = incoming
            .GroupBy(post => post.Id)
            .Select(versions => versions.Aggregate((kept, other) => kept.CombineWith(other)))
            .ToList();

        var statuses = await AddAuthorsAsync(posts, cancellation);
        posts.RemoveAll(post => statuses.GetValueOrDefault(post.AuthorId).HasErased(post.CreatedAt));

        await links.WriteAsync(locked, posts.SelectMany(post => LinksIn(post, now)), cancellation);
        var changed = await UpsertAsync(posts.Select(post => ToRow(post, now)), cancellation);

        var traces = posts.Where(post => post.Trace is not null).ToDictionary(post => post.Id, post => post.Trace);
        await shares.DeriveAsync(locked, changed, cancellation, traces);
    }

    private static DateTimeOffset KeptFrom(IncomingPost post, DateTimeOffset now) =>
        post.IsWitnessed ? post.CreatedAt : now;

    private static IEnumerable<StoredLink> LinksIn(IncomingPost post, DateTimeOffset now)
    {
        // The earliest card wins, so a post must not get ahead of the page's own card by claiming to be from year 1.
        var cardAt = post.CreatedAt > DateTimeOffset.UnixEpoch ? post.CreatedAt : now;
        return post.Links.Select(link =>
            StoredLink.Of(link.Identity, new CardClaim(link.Card, cardAt, post.AuthorId), KeptFrom(post, now)));
    }

    private static Post ToRow(IncomingPost post, DateTimeOffset now) => new()
    {
        Id = post.Id,
        AuthorId = post.AuthorId,
        SubjectId = post.SubjectId,
        CreatedAt = post.CreatedAt,
        KeptFrom = KeptFrom(post, now),
        Kind = post.Kind,
        Restrictions = post.Restrictions,
        IsDeleted = post.IsDeleted,
        IsWitnessed = post.IsWitnessed,
        IsSignal = post.IsSignal,
        IsFromMember = post.IsFromMember,
        Revision = post.Revision,
        Name = Post.NameOf(post.Uri, post.Author, post.Kind),
        Language = post.Language,
        LinkIds = post.Links.Count == 0 ? null : [.. post.Links.Select(link => link.Id).Distinct()],
        Text = string.IsNullOrEmpty(post.Text) ? null : OutsideText.Clean(post.Text, MaxTextLength),
    };

    /// <summary>Adds the authors that are new, and returns the status of those that have ever been deleted.</summary>
    private async Task<Dictionary<AccountId, AccountStatus>> AddAuthorsAsync(
        List<IncomingPost> posts, CancellationToken cancellation)
    {
        var authors = BulkRows.Of(
            posts.DistinctBy(post => post.AuthorId).Select(post => new { Id = post.AuthorId, Did = post.Author }));
        var erased = await db.QueryAsync<ErasedAccount>(
            $"""
            WITH added AS (
                INSERT INTO accounts ({authors.Columns}) SELECT * FROM {authors} AS author ON CONFLICT DO NOTHING)
            SELECT id, is_inactive, status_at, erased_at FROM accounts
            WHERE id = ANY(ARRAY(SELECT id FROM {authors} AS author)) AND erased_at IS NOT NULL
            """,
            cancellation);
        return erased.ToDictionary(row => row.Id, row => new AccountStatus(row.IsInactive, row.StatusAt, row.ErasedAt));
    }

    /// <summary>
    /// Combines each post with its stored version as <see cref="IncomingPost.CombineWith"/> does, and returns the
    /// posts that changed.
    /// </summary>
    private Task<List<PostId>> UpsertAsync(IEnumerable<Post> posts, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(posts);
        var isLater = RecordVersion.SupersedesSql("excluded", "stored");
        return db.QueryAsync<PostId>(
            $"""
            INSERT INTO posts AS stored ({rows.Columns}) SELECT * FROM {rows} AS incoming
            ON CONFLICT (id) DO UPDATE SET
                ({ContentColumns}) = (
                    SELECT {ContentColumns}
                    FROM (SELECT excluded.* WHERE {isLater} UNION ALL SELECT stored.* WHERE NOT ({isLater})) latest),
                kept_from = greatest(stored.kept_from, excluded.kept_from),
                restrictions = stored.restrictions | excluded.restrictions,
                is_witnessed = stored.is_witnessed OR excluded.is_witnessed,
                is_signal = stored.is_signal OR excluded.is_signal,
                is_from_member = stored.is_from_member OR excluded.is_from_member
            WHERE {isLater}
                OR excluded.kept_from > stored.kept_from
                OR excluded.restrictions & ~stored.restrictions <> 0
                OR (excluded.is_witnessed AND NOT stored.is_witnessed)
                OR (excluded.is_signal AND NOT stored.is_signal)
            RETURNING id
            """,
            cancellation);
    }

    private sealed record ErasedAccount(
        AccountId Id, bool IsInactive, DateTimeOffset? StatusAt, DateTimeOffset? ErasedAt);
}
