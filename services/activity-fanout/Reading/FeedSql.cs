using System.Collections.Frozen;
using Weir.Shared.Accounts;
using Weir.Shared.Links;
using Weir.Shared.Visibility;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>
/// Decides, in SQL, what a feed holds. Entries and timelines only say where to look. This is the fast form of
/// <see cref="VisibilityPolicy"/> for <see cref="Surface.Feed"/>, and a property test holds it to that policy.
/// </summary>
/// <remarks>
/// Throughout, <c>a</c> is the activity, <c>post</c> is what it shows (itself, unless it is a repost), and
/// <c>quoted</c> is the post that this quotes. <c>OFFSET 0</c> keeps a subquery a look-up by key for each row, which
/// the planner might otherwise turn into a join of whole tables.
/// </remarks>
internal sealed class FeedSql
{
    private const int MaxNamedReposters = 10;

    /// <summary>The columns of a <see cref="FeedRow"/>.</summary>
    private static readonly string Columns = $"""
        a.id, a.created_at, a.kind, a.actor, a.item, a.collections, a.source, a.is_from_member, a.is_known,
        a.reply_to, a.url_type, a.text, a.details, a.url, a.site, {CardJson("a")} AS card_json,
        a.quoted_item, quoted.actor AS quoted_actor, quoted.text AS quoted_text, quoted.url AS quoted_url,
        quoted.site AS quoted_site, {CardJson("quoted")} AS quoted_card_json,
        reposts.repost_count, reposts.reposted_by
        """;

    private static readonly FrozenDictionary<FeedKind, FeedSql> ByKind =
        Enum.GetValues<FeedKind>().ToFrozenDictionary(kind => kind, kind => new FeedSql(kind));

    private readonly FeedKind _kind;

    private FeedSql(FeedKind kind)
    {
        _kind = kind;
        FirstBatch = $"""
            SELECT {Columns}
            FROM ({CandidateSql.Next(kind)}) candidate, {ActivityIfInFeed("candidate.activity_id")}, {Details}
            WHERE a.created_at = candidate.created_at
            ORDER BY candidate.created_at DESC, candidate.activity_id DESC LIMIT @wanted
            """;
        GivenCandidates = $"""
            SELECT {Columns}
            FROM unnest(@ids, @times) WITH ORDINALITY AS candidate (activity_id, created_at, place),
                {ActivityIfInFeed("candidate.activity_id")}, {Details}
            WHERE a.created_at = candidate.created_at
            ORDER BY candidate.place LIMIT @wanted
            """;
        Total =
            $"SELECT count(*) FROM ({CandidateSql.All(kind)}) candidate, {ActivityIfInFeed("candidate.activity_id")}";
        Arrivals = $"""
            SELECT {Columns}, arrival.position, arrival.arrived_at
            FROM (
                SELECT * FROM arrivals
                WHERE position > @after AND position <= @until
                    AND {ReachesFeed("target_ids")} AND NOT {ReachesFeed("earlier_target_ids")}
                ORDER BY position OFFSET 0
            ) arrival, {ActivityIfInFeed("arrival.activity_id")}, {Details}
            ORDER BY arrival.position LIMIT @limit
            """;
    }

    /// <summary>
    /// Finds one batch of candidates and judges it. The feed may go on even if too few rows come back.
    /// </summary>
    public string FirstBatch { get; }

    /// <summary>
    /// Selects those of <c>@ids</c> that the feed holds at the given <c>@times</c>, in the order given.
    /// </summary>
    public string GivenCandidates { get; }

    /// <summary>Counts the whole feed.</summary>
    public string Total { get; }

    /// <summary>Selects what entered the feed between the positions <c>@after</c> and <c>@until</c>.</summary>
    public string Arrivals { get; }

    /// <summary>
    /// Joins the accounts that reposted <c>a</c>, and the quoted post if that may be shown in itself.
    /// </summary>
    private string Details => $"""
        LATERAL (
            SELECT count(*)::int AS repost_count,
                (array_agg(actor ORDER BY first_at, actor))[1:{MaxNamedReposters}] AS reposted_by
            FROM (
                SELECT r.actor, min(r.created_at) AS first_at FROM activities r WHERE {IsRepostInFeed} GROUP BY r.actor
            ) reposters
        ) reposts
        LEFT JOIN LATERAL (
            SELECT * FROM activities q
            WHERE a.quoted_id IS NOT NULL AND q.id = a.quoted_id AND NOT q.is_deleted
                AND q.restrictions & @unwanted = 0 AND NOT @excluded && ARRAY[q.subject_id, q.subject_actor_id]
                AND {AccountMayShow("q.actor_id", "q.created_at")}
            OFFSET 0
        ) quoted ON true
        """;

    /// <summary>
    /// The condition that <c>r</c> reposts the item of <c>a</c>, and that this feed may show its actor.
    /// </summary>
    private string IsRepostInFeed => $"""
        r.subject_id = a.item_id AND a.kind <> {ActivityKind.Save:D} AND r.kind = {ActivityKind.Repost:D}
        AND r.is_shown AND {ReachesFeed("r.target_ids")}
        AND r.actor_id <> ALL(@excluded) AND {AccountMayShow("r.actor_id", "r.created_at")}
        """;

    /// <summary>A feed holds a post once: as itself if it can, and otherwise as its first repost.</summary>
    private string RepostStandsForPost => $"""
        (post.is_shown AND {ReachesFeed("post.target_ids")} AND (post.reply_to IS NULL OR @replies)) IS NOT TRUE
        AND NOT EXISTS (
            SELECT FROM activities r WHERE {IsRepostInFeed} AND (r.created_at, r.id) < (a.created_at, a.id) OFFSET 0)
        """;

    public static FeedSql For(FeedKind kind) => ByKind[kind];

    private static string CardJson(string table)
    {
        var fields = string.Join(", ", Card.ColumnNames.Select(name => $"'{name}', {table}.{name}"));
        return $"CASE WHEN {table}.site IS NOT NULL THEN json_build_object({fields}) END";
    }

    /// <summary>
    /// The condition that an account is active, has no unwanted label, and has not erased the content.
    /// </summary>
    private static string AccountMayShow(string accountId, string createdAt) => $"""
        (SELECT is_hidden OR restrictions & @unwanted <> 0 OR {AccountStatus.HasErasedSql("erased_until", createdAt)}
         FROM targets WHERE id = {accountId}) IS NOT TRUE
        """;

    /// <summary>The condition that an activity with these targets comes to this feed.</summary>
    private string ReachesFeed(string targetIds) => _kind switch
    {
        FeedKind.Global => $"(cardinality({targetIds}) > 0)",
        FeedKind.Following => $"""
            EXISTS (
                SELECT FROM unnest({targetIds}) AS target
                WHERE (SELECT is_active FROM follows WHERE viewer_id = @subject AND target_id = target))
            """,
        _ => $"(@subject = ANY({targetIds}))",
    };

    /// <summary>Joins the activity with this id as <c>a</c>, and gives no row unless the feed holds it.</summary>
    private string ActivityIfInFeed(string id) => $"""
        LATERAL (
            SELECT a.id, a.created_at, a.kind, a.actor, a.item, a.item_id, a.collections, a.source, a.is_from_member,
                post.id IS NOT NULL AS is_known, post.text, post.url, post.site, post.url_type, post.reply_to,
                post.details, post.subject AS quoted_item, post.subject_id AS quoted_id,
                {string.Join(", ", Card.ColumnNames.Select(name => $"post.{name}"))}
            FROM activities a
            LEFT JOIN LATERAL (
                SELECT * FROM activities
                WHERE id = CASE WHEN a.kind = {ActivityKind.Repost:D} THEN a.item_id ELSE a.id END OFFSET 0
            ) post ON true
            WHERE a.id = {id} AND a.is_shown AND {ReachesFeed("a.target_ids")}
                AND (a.reply_to IS NULL OR @replies)
                AND @source IN ('', a.source)
                AND (@url_type = 0 OR post.url_type = @url_type)
                AND post.is_deleted IS NOT TRUE
                AND coalesce(post.restrictions, 0) & @unwanted = 0
                AND (cardinality(@excluded) = 0 OR NOT @excluded && (
                    ARRAY[a.actor_id, a.item_id, a.subject_actor_id, post.subject_id, post.subject_actor_id]
                    || post.link_id || post.other_link_ids
                    || CASE WHEN post.subject_id IS NOT NULL THEN
                        (SELECT q.other_link_ids || q.link_id FROM activities q WHERE q.id = post.subject_id)
                    END))
                AND {AccountMayShow("a.actor_id", "a.created_at")}
                AND CASE WHEN a.kind <> {ActivityKind.Repost:D} THEN true ELSE
                    {AccountMayShow("a.subject_actor_id", "a.created_at")} AND {RepostStandsForPost}
                END
            OFFSET 0
        ) a
        """;
}
