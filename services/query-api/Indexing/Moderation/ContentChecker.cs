using Microsoft.Extensions.Options;
using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Links;
using Weir.QueryApi.Indexing.Posts;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Atproto;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.QueryApi.Indexing.Moderation;

/// <summary>
/// Finds the posts behind shown items, asks the AppView about them and their authors, and stores what has changed.
/// </summary>
internal sealed class ContentChecker(
    QueryDb db,
    AppViewChecks appView,
    BlueskyBlocks blocks,
    LinkReviser reviser,
    ModerationCache cache,
    IOptions<ModerationOptions> options,
    TimeProvider clock)
{
    private const int MaxSharesPerLink = 200;

    /// <summary>The AppView takes a moment to index a post, so a newer one is not missed there yet.</summary>
    private static readonly TimeSpan IndexingLag = TimeSpan.FromSeconds(20);

    /// <summary>Returns true if the check has changed what may be shown.</summary>
    /// <exception cref="XrpcException">The AppView did not answer.</exception>
    public async Task<bool> CheckAsync(IReadOnlyList<ShownItem> items, CancellationToken cancellation)
    {
        if (items.Count == 0 || !options.Value.Enabled)
        {
            return false;
        }

        var behind = await FindPostsAsync(items, cancellation);
        behind.RemoveAll(post => !Syntax.IsOnBluesky(post.Author));
        var verdicts = await JudgeAsync([.. behind.DistinctBy(post => post.Id)], cancellation);
        var hasChanged = verdicts.Count > 0;
        if (hasChanged)
        {
            await ShareLock.RunAsync(db, locked => StoreAsync(locked, verdicts, cancellation), cancellation);
            cache.Invalidate();
        }

        foreach (var ofViewer in behind.GroupBy(post => post.Viewer))
        {
            if (ofViewer.Key is { } viewer && Syntax.IsOnBluesky(viewer))
            {
                hasChanged |= await blocks.CheckAsync(viewer, ofViewer.Select(post => post.Author), cancellation);
            }
        }

        return hasChanged;
    }

    /// <summary>
    /// Finds the shown posts, and the posts that those repost or quote. A link's hidden posts are among them, or they
    /// could never come back. An inactive account's are not, since its status hides them.
    /// </summary>
    private Task<List<PostBehind>> FindPostsAsync(IReadOnlyList<ShownItem> items, CancellationToken cancellation) =>
        db.QueryAsync<PostBehind>(
            SqlText.PreferIndexes($"""
                SELECT DISTINCT shown.viewer, post.id, post.name, post.kind, post.created_at, post.restrictions,
                    post.moderated, post.is_quote_withheld, author.did AS author,
                    author.restrictions AS author_restrictions
                FROM {BulkRows.Of(items)} AS shown,
                LATERAL (
                    (SELECT post_id FROM shares WHERE link_id = shown.item AND account_id = ANY(shown.sharers)
                        LIMIT {MaxSharesPerLink})
                    UNION ALL (SELECT post_id FROM shares WHERE link_id = shown.item AND restrictions <> 0
                        LIMIT {MaxSharesPerLink})
                    UNION ALL SELECT shown.item) own,
                LATERAL (SELECT subject_id FROM posts WHERE id = own.post_id LIMIT 1) quoting,
                LATERAL (VALUES
                    (own.post_id), (quoting.subject_id), ((SELECT subject_id FROM posts WHERE id = quoting.subject_id)))
                    AS behind (id),
                LATERAL (SELECT * FROM posts WHERE id = behind.id AND NOT is_deleted LIMIT 1) post,
                LATERAL (SELECT * FROM accounts WHERE id = post.author_id AND NOT is_inactive LIMIT 1) author
                """),
            cancellation);

    /// <summary>Returns a verdict for each post whose row does not agree with the AppView.</summary>
    private async Task<List<Verdict>> JudgeAsync(List<PostBehind> posts, CancellationToken cancellation)
    {
        // A repost or a save has no view of its own, and stands or falls with its account.
        var views = await appView.PostsAsync(posts.Where(post => post.HasView).Select(post => post.Uri), cancellation);
        var unseen = posts.Where(post => !post.HasView || views.GetValueOrDefault(post.Uri) is { IsMissing: true });
        var accounts = await appView.AccountsAsync(unseen.Select(post => post.Author), cancellation);

        var indexedBy = clock.GetUtcNow() - IndexingLag;
        List<Verdict> verdicts = [];
        foreach (var post in posts)
        {
            var account = accounts.GetValueOrDefault(post.Author);
            var standing = post.HasView ? views.GetValueOrDefault(post.Uri) : account;
            if (standing is null)
            {
                continue;
            }

            // An AppView that knows neither any post nor this author is not the AppView of this network.
            var mayBeGone = post.HasView
                && post.CreatedAt < indexedBy
                && (appView.KnowsPosts || account is { IsMissing: false });
            if (standing.IsMissing && !mayBeGone)
            {
                continue;
            }

            var moderated = (standing.Own | standing.OfAuthor) & ~post.Restrictions;
            if (moderated != post.Moderated || standing.IsQuoteWithheld != post.IsQuoteWithheld)
            {
                var isNewsOfAuthor = (standing.OfAuthor & ~post.AuthorRestrictions) != 0 || moderated == 0;
                verdicts.Add(
                    new Verdict(post.Id, moderated, standing.IsQuoteWithheld, isNewsOfAuthor ? post.Author : null));
            }
        }

        return verdicts;
    }

    private async Task StoreAsync(ShareLock locked, List<Verdict> verdicts, CancellationToken cancellation)
    {
        var changed = await db.QueryAsync<PostId>(
            $"""
            UPDATE posts post SET moderated = verdict.moderated, is_quote_withheld = verdict.is_quote_withheld
            FROM {BulkRows.Of(verdicts)} AS verdict WHERE post.id = verdict.id
            RETURNING post.id
            """,
            cancellation);
        var links = await PostCards.RelabelAsync(locked, changed, cancellation);
        await reviser.ReviseAsync(locked, links, changed, cancellation);

        // network-crawler owns accounts' labels. It reads the profile again, and tells every service of a change.
        foreach (var author in verdicts.Select(verdict => verdict.RelabelledAuthor).OfType<string>().Distinct())
        {
            locked.Transaction.Publish(new ProfileRecordChanged(author, clock.GetUtcNow()));
        }
    }

    private sealed record PostBehind(
        string? Viewer,
        PostId Id,
        string Name,
        ShareKind Kind,
        DateTimeOffset CreatedAt,
        Restrictions Restrictions,
        Restrictions Moderated,
        bool IsQuoteWithheld,
        string Author,
        Restrictions AuthorRestrictions)
    {
        public bool HasView => Kind is ShareKind.Post or ShareKind.Quote;

        public string Uri => Post.UriOf(Name, Author, Kind);
    }

    /// <param name="RelabelledAuthor">The author, if their account's labels may have changed too.</param>
    private sealed record Verdict(PostId Id, Restrictions Moderated, bool IsQuoteWithheld, string? RelabelledAuthor);
}
