using System.Collections.Frozen;
using Weir.V1;

namespace Weir.ActivityFanout.Reading;

/// <summary>
/// What a feed holds, as SQL. This alone decides it: entries and timelines only say where to look. Throughout, <c>a</c> is the
/// activity, <c>post</c> what it shows (itself, unless it is a repost), and <c>quoted</c> what that quotes.
/// </summary>
internal sealed class FeedSql
{
    private const int NamedReposters = 10;

    private static readonly string Repost = $"{ActivityKind.Repost:D}";

    private static readonly FrozenDictionary<FeedKind, FeedSql> ByKind =
        Enum.GetValues<FeedKind>().ToFrozenDictionary(kind => kind, kind => new FeedSql(kind));

    private readonly FeedKind _kind;

    private FeedSql(FeedKind kind)
    {
        _kind = kind;
        Page = $"""
            SELECT {ActivityView.Columns}
            FROM unnest(@ids, @times) WITH ORDINALITY AS candidate (id, created_at, place), {Shown("candidate.id")}, {Details}
            WHERE a.created_at = candidate.created_at
            ORDER BY candidate.place LIMIT @wanted
            """;
        WholePage = $"""
            SELECT {ActivityView.Columns}
            FROM ({Candidates.NearestSql(kind)}) AS candidate (created_at, id), {Shown("candidate.id")}, {Details}
            WHERE a.created_at = candidate.created_at
            ORDER BY candidate.created_at DESC, candidate.id DESC LIMIT @wanted
            """;
        Total = $"SELECT count(*) FROM ({Candidates.EveryIdSql(kind)}) candidate, {Shown("candidate.id")}";
        Arrivals = $"""
            SELECT {ActivityView.Columns}, arrival.position, arrival.arrived_at
            FROM (
                SELECT * FROM arrivals
                WHERE position > @after AND position <= @until AND {Reaches("target_ids")} AND NOT {Reaches("earlier_target_ids")}
                ORDER BY position OFFSET 0
            ) arrival, {Shown("arrival.activity_id")}, {Details}
            ORDER BY arrival.position LIMIT @limit
            """;
    }

    /// <summary>Those of <c>@ids</c> that the feed holds, and at those <c>@times</c>, in the order given.</summary>
    public string Page { get; }

    /// <summary>Finds one batch of candidates and judges it. Fewer than <c>@wanted</c> rows say nothing of what lies beyond.</summary>
    public string WholePage { get; }

    public string Total { get; }

    public string Arrivals { get; }

    private string Details => $"""
        LATERAL (
            SELECT count(*)::int AS count, (array_agg(actor ORDER BY first, actor))[1:{NamedReposters}] AS first
            FROM (SELECT r.actor, min(r.created_at) AS first FROM activities r WHERE {IsRepostInFeed} GROUP BY r.actor) reposters
        ) reposts
        LEFT JOIN LATERAL (
            SELECT * FROM activities q
            WHERE q.id = a.quoted_id AND NOT q.is_deleted AND q.restrictions & @unwanted = 0 AND {MayShow("q.actor_id", "q.created_at")}
            OFFSET 0
        ) quoted ON true
        """;

    private string IsRepostInFeed => $"""
        r.subject_id = a.item_id AND a.kind <> {ActivityKind.Save:D} AND r.kind = {Repost} AND r.is_shown AND {Reaches("r.target_ids")}
        AND r.actor_id <> ALL(@excluded) AND {MayShow("r.actor_id", "r.created_at")}
        """;

    public static FeedSql For(FeedKind kind) => ByKind[kind];

    private static string MayShow(string account, string time) => $"""
        (SELECT is_hidden OR erased_until >= {time} OR restrictions & @unwanted <> 0 FROM targets WHERE id = {account}) IS NOT TRUE
        """;

    /// <summary>Whether an activity with these targets comes to this feed.</summary>
    private string Reaches(string targets) => _kind switch
    {
        FeedKind.Global => $"(cardinality({targets}) > 0)",
        FeedKind.Following => $"""
            EXISTS (SELECT FROM unnest({targets}) AS target
                    WHERE (SELECT is_active FROM follows WHERE viewer_id = @subject AND target_id = target))
            """,
        _ => $"(@subject = ANY({targets}))",
    };

    // OFFSET 0 keeps a subquery a look-up by key for each row, which the planner might otherwise turn into a join of whole tables.
    private string Shown(string id) => $"""
        LATERAL (
            SELECT a.id, a.created_at, a.kind, a.actor, a.item, a.item_id, a.collections, a.source, post.id IS NOT NULL AS is_known,
                post.text, post.url, post.site, post.url_type, post.title, post.description, post.image_url, post.reply_to,
                post.subject AS quoted_item, post.subject_id AS quoted_id
            FROM activities a
            LEFT JOIN LATERAL (
                SELECT * FROM activities WHERE id = CASE WHEN a.kind = {Repost} THEN a.item_id ELSE a.id END OFFSET 0
            ) post ON true
            WHERE a.id = {id} AND a.is_shown AND {Reaches("a.target_ids")}
            AND (a.reply_to IS NULL OR @replies) AND @source IN ('', a.source) AND (@url_type = 0 OR post.url_type = @url_type)
            AND post.is_deleted IS NOT TRUE AND coalesce(post.restrictions, 0) & @unwanted = 0
            AND NOT @excluded && ARRAY[a.actor_id, a.item_id, a.subject_actor_id, post.link_id, post.subject_id, post.subject_actor_id]
            AND {MayShow("a.actor_id", "a.created_at")}
            AND CASE WHEN a.kind <> {Repost} THEN true ELSE
                {MayShow("a.subject_actor_id", "a.created_at")}
                AND (post.is_shown AND {Reaches("post.target_ids")} AND (post.reply_to IS NULL OR @replies)) IS NOT TRUE
                AND NOT EXISTS (SELECT FROM activities r WHERE {IsRepostInFeed} AND (r.created_at, r.id) < (a.created_at, a.id) OFFSET 0)
            END
            OFFSET 0
        ) a
        """;
}
