using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Accounts;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.Shared.Text;

namespace Weir.QueryApi.Indexing.Posts;

/// <summary>Stores posts of any source with their authors and links, and brings their shares up to date.</summary>
internal sealed class PostWriter(QueryDb db, LinkWriter links, LinkReviser reviser, TimeProvider clock)
{
    private const int MaxTextLength = 3000;

    /// <summary>The columns that are taken whole from the later of two versions.</summary>
    private static readonly FormattableString ContentColumns =
        $"revision, is_deleted, subject_id, created_at, kind, name, language, text, link_ids, featured_link_id";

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

        var written = await links.WriteAsync(locked, posts.SelectMany(post => LinksIn(post, now)), cancellation);
        var changed = await UpsertAsync(posts.Select(post => ToRow(post, now)), cancellation);

        var traces = posts.Where(post => post.Trace is not null).ToDictionary(post => post.Id, post => post.Trace);
        var doubted = await WriteCardsAsync(locked, posts, changed, written, cancellation);
        await reviser.ReviseAsync(locked, doubted, changed.ConvertAll(post => post.Id), cancellation, traces);
    }

    private static DateTimeOffset KeptFrom(IncomingPost post, DateTimeOffset now) =>
        post.IsWitnessed ? post.CreatedAt : now;

    private static bool HasCard(LinkMention link) => link.Card.Title is not null;

    /// <summary>Most new links have one post, so they are stored with its card and need not be written twice.</summary>
    private static IEnumerable<StoredLink> LinksIn(IncomingPost post, DateTimeOffset now) => post.Links.Select(link =>
        StoredLink.Of(link.Identity, KeptFrom(post, now)).WithCard(
            HasCard(link) ? CardOf(link, post, now).Claim : null));

    private static IEnumerable<PostCard> CardsIn(IncomingPost post, DateTimeOffset now) =>
        post.Links.Where(link => HasCard(link) || link.GiftUrl is not null).Select(link => CardOf(link, post, now));

    private static PostCard CardOf(LinkMention link, IncomingPost post, DateTimeOffset now) => new()
    {
        LinkId = link.Id,
        AuthorId = post.AuthorId,
        PostId = post.Id,

        // The earliest time of all marks a page's own card, so a post must not claim to be from year 1.
        CreatedAt = (post.CreatedAt > DateTimeOffset.UnixEpoch ? post.CreatedAt : now).AsStored(),
        Restrictions = post.Restrictions,
        Card = link.Card,
        GiftUrl = link.GiftUrl,
    };

    /// <summary>A later vote for the title that a link shows changes nothing, and is by far the commonest.</summary>
    private static bool OnlyConfirms(PostCard card, StoredLink link) =>
        link is { MergedInto: null, CardRestrictions: Restrictions.None, RulesVersion: StoredLink.CurrentRulesVersion }
        && card.Card.Title == link.Card.Title
        && card.CreatedAt > link.CardAt
        && card.GiftUrl is null;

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
        FeaturedLinkId = post.Links.Count > 1 && post.Links.Where(HasCard).ToList() is [var only] ? only.Id : null,
        Text = string.IsNullOrEmpty(post.Text) ? null : OutsideText.Clean(post.Text, MaxTextLength),
    };

    /// <summary>Stores the cards of the versions that won, and returns the links that need revising.</summary>
    private async Task<List<LinkId>> WriteCardsAsync(
        ShareLock locked,
        List<IncomingPost> posts,
        List<ChangedPost> changed,
        WrittenLinks written,
        CancellationToken cancellation)
    {
        var now = clock.GetUtcNow();
        var winners = posts
            .Join(changed, post => post.Id, row => row.Id, (post, row) => (Post: post, Row: row))
            .Where(pair => pair.Post.Revision == pair.Row.Revision && pair.Post.IsDeleted == pair.Row.IsDeleted)
            .ToList();
        var cards = winners.SelectMany(pair => CardsIn(pair.Post, now)).ToList();
        PostId[] replaced = [.. winners.Where(pair => !pair.Row.IsNew).Select(pair => pair.Post.Id)];
        PostId[] updated = [.. changed.Where(row => !row.IsNew).Select(row => row.Id)];

        var doubted = await PostCards.RemoveAsync(locked, replaced, cancellation);
        await PostCards.AddAsync(locked, cards, cancellation);
        doubted.AddRange(await PostCards.RelabelAsync(locked, updated, cancellation));
        doubted.AddRange(await reviser.FindUnsettledAsync(written.Added, cards, cancellation));
        doubted.AddRange(cards
            .Where(card => written.Known.TryGetValue(card.LinkId, out var link) && !OnlyConfirms(card, link))
            .Select(card => card.LinkId));
        return doubted;
    }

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
    private Task<List<ChangedPost>> UpsertAsync(IEnumerable<Post> posts, CancellationToken cancellation)
    {
        var rows = BulkRows.Of(posts);
        var isLater = RecordVersion.SupersedesSql("excluded", "stored");
        return db.QueryAsync<ChangedPost>(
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
            RETURNING id, revision, is_deleted, xmax = 0 AS is_new
            """,
            cancellation);
    }

    /// <summary>A post whose row was written, with the version that the row now holds.</summary>
    private sealed record ChangedPost(PostId Id, string Revision, bool IsDeleted, bool IsNew);

    private sealed record ErasedAccount(
        AccountId Id, bool IsInactive, DateTimeOffset? StatusAt, DateTimeOffset? ErasedAt);
}
