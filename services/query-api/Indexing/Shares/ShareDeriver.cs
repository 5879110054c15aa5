using Weir.Contracts.Messages;
using Weir.QueryApi.Indexing.Previews;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Indexing.Shares;

/// <summary>
/// Works out shares from the stored posts. A post shares its own links, those of the post that it reposts or quotes
/// (its subject), and those of that post's subject. The shares are derived again whenever one of the three changes,
/// so the order in which they arrive makes no difference.
/// </summary>
internal sealed class ShareDeriver(QueryDb db, PreviewQueue previews)
{
    /// <param name="traces">The trace of each changed post that has one.</param>
    public async Task DeriveAsync(
        ShareLock locked,
        IReadOnlyList<PostId> changedPosts,
        CancellationToken cancellation,
        Dictionary<PostId, string?>? traces = null)
    {
        if (changedPosts.Count == 0)
        {
            return;
        }

        var removed = await RemoveSharesAsync(changedPosts, cancellation);
        var shares = await InsertSharesAsync(removed.Posts, cancellation);

        locked.NoteChanged(removed.Sharers);
        locked.NoteAdded(shares.Select(share => (share.AccountId, share.PostId)));

        LinkId[] links = [.. shares.Select(share => share.LinkId).Distinct()];
        LinkId[] inFeeds = [.. shares.Where(share => share.SignalLink is not null).Select(share => share.LinkId)];
        await previews.AddSharedAsync(locked, links, inFeeds, cancellation);

        foreach (var share in shares)
        {
            if (share is { SignalAccount: { } account, SignalLink: { } link })
            {
                locked.Transaction.Publish(new LinkShared(account, link, share.PostId.Value, share.SharedAt)
                {
                    IsFromMember = share.IsFromMember,
                    Trace = traces?.GetValueOrDefault(share.PostId),
                });
            }
        }
    }

    /// <summary>
    /// Deletes the shares of these posts, and of the posts that repost or quote them, directly or through one other.
    /// </summary>
    private Task<RemovedShares> RemoveSharesAsync(IReadOnlyList<PostId> posts, CancellationToken cancellation) =>
        db.QuerySingleAsync<RemovedShares>(
            $"""
            WITH direct AS (SELECT id FROM posts WHERE subject_id = ANY({posts})),
            affected AS (
                SELECT unnest({posts}) AS id
                UNION SELECT id FROM direct
                UNION SELECT id FROM posts WHERE subject_id = ANY(ARRAY(SELECT id FROM direct))),
            removed AS (DELETE FROM shares WHERE post_id = ANY(ARRAY(SELECT id FROM affected)) RETURNING account_id)
            SELECT ARRAY(SELECT id FROM affected) AS posts, ARRAY(SELECT account_id FROM removed) AS sharers
            """,
            cancellation);

    // The depth says whose link it is: 0 the post's own, 1 its subject's, 2 that of the subject's subject (the origin).
    // LATERAL with LIMIT 1 keeps each join a look-up by key, which the planner might turn into a join of whole tables.
    private Task<List<DerivedShare>> InsertSharesAsync(PostId[] posts, CancellationToken cancellation) =>
        db.QueryAsync<DerivedShare>(
            $"""
            WITH derived AS (
                SELECT DISTINCT ON (post.id, link_id)
                    post.id AS post_id,
                    coalesce(link.merged_into, link.id) AS link_id,
                    post.author_id AS account_id,
                    post.created_at AS shared_at,
                    CASE WHEN depth > 0 THEN subject.author_id END AS via_id,
                    CASE WHEN depth > 1 THEN origin.author_id END AS via_second_id,
                    post.kind,
                    coalesce(post.language, subject.language) AS language,
                    post.restrictions | post.moderated
                        | CASE WHEN depth > 0 THEN subject.restrictions | subject.moderated ELSE 0 END
                        | CASE WHEN depth > 1 THEN origin.restrictions | origin.moderated ELSE 0 END AS restrictions,
                    CASE WHEN cardinality(beside) > 1 AND named.id IS DISTINCT FROM featured
                        THEN (SELECT bit_xor(other) FROM unnest(beside) AS other) END AS company,
                    post.is_signal,
                    post.is_from_member
                FROM posts post
                LEFT JOIN LATERAL (
                    SELECT * FROM posts WHERE id = post.subject_id AND NOT post.is_quote_withheld LIMIT 1
                ) subject ON true
                LEFT JOIN LATERAL (
                    SELECT * FROM posts WHERE id = subject.subject_id AND NOT subject.is_quote_withheld LIMIT 1) origin
                    ON true,
                LATERAL (
                    SELECT unnest(post.link_ids), 0, post.link_ids, post.featured_link_id
                    UNION ALL SELECT unnest(subject.link_ids), 1, subject.link_ids, subject.featured_link_id
                    UNION ALL SELECT unnest(origin.link_ids), 2, origin.link_ids, origin.featured_link_id)
                    AS named (id, depth, beside, featured),
                LATERAL (SELECT id, merged_into FROM links WHERE id = named.id LIMIT 1) link
                WHERE post.id = ANY({posts}) AND post.is_witnessed
                ORDER BY post.id, link_id, depth),
            stored AS (
                INSERT INTO shares (
                    post_id, link_id, account_id, shared_at, via_id, via_second_id, kind, language, restrictions,
                    company)
                SELECT post_id, link_id, account_id, shared_at, via_id, via_second_id, kind, language, restrictions,
                    company
                FROM derived)
            SELECT post_id, link_id, account_id, shared_at, is_from_member,
                CASE WHEN is_signal THEN (SELECT did FROM accounts WHERE id = account_id) END AS signal_account,
                CASE WHEN is_signal THEN (SELECT canonical_url FROM links WHERE id = link_id) END AS signal_link
            FROM derived
            """,
            cancellation);

    /// <param name="Posts">Every post whose shares have to be derived again.</param>
    private sealed record RemovedShares(PostId[] Posts, AccountId[] Sharers);

    /// <param name="SignalAccount">The sharer's DID, if the share is also a signal.</param>
    /// <param name="SignalLink">The link's canonical URL, if the share is also a signal.</param>
    private sealed record DerivedShare(
        PostId PostId,
        LinkId LinkId,
        AccountId AccountId,
        DateTimeOffset SharedAt,
        bool IsFromMember,
        string? SignalAccount,
        string? SignalLink);
}
