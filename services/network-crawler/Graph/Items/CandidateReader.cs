using Weir.Internal.V1;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.NetworkCrawler.Graph.Items;

/// <summary>Finds the items that may be recommended to a viewer, and describes those that are to be shown.</summary>
internal sealed class CandidateReader(CrawlerDb db, AttributionReader attributions)
{
    private const int MaxFromFollows = 400;
    private const int MinFromEachFollow = 3;
    private const int MaxFromEachCreator = 5;
    private const int MaxSaved = 10_000;
    private const int MaxNewestRead = 5000;

    public async Task<List<Candidate>> GatherAsync(GatherCandidatesRequest request, CancellationToken cancellation)
    {
        var viewer = ProtoIds.Optional<AccountId>(request.Viewer);
        var rows = await db.QueryAsync<GatheredRow>(SqlText.PreferIndexes(GatherSql(request, viewer)), cancellation);
        var undecided = rows.Where(row => row.NeedsAttribution).Select(row => new ViewedItem(viewer, row.Id));
        var decided = await attributions.ReadAsync([.. undecided], cancellation);

        List<Candidate> candidates = [];
        foreach (var row in rows)
        {
            var attribution = decided.GetValueOrDefault(new ViewedItem(viewer, row.Id));
            if (attribution is { IsRemoved: true })
            {
                continue;
            }

            candidates.Add(new Candidate
            {
                Id = row.Id.Value,
                Creator = (attribution?.CreatorId ?? row.CreatorId).ToField(),
                QuotedCreator = row.QuotedCreatorId.ToField(),
                AddedBy = row.AddedBy.ToField(),
                Time = row.At?.ToUnixTimeMilliseconds() ?? 0,
                Restrictions = row.Restrictions ?? 0,
                Sites = row.Sites ?? "",
                Link = row.Link is not null && LinkIdentity.Of(row.Link) is { } link ? LinkId.Of(link).Value : 0,
                IsRecent = row.IsRecent,
            });
        }

        if (ProtoIds.Optional<NodeId>(request.Community) is { } community)
        {
            return await KeepCommunityAsync(candidates, community, cancellation);
        }

        return candidates;
    }

    /// <summary>Describes those of the ids that have a known name and have not been deleted or removed.</summary>
    public async Task<List<Node>> DescribeAsync(ItemId[] ids, AccountId? viewer, CancellationToken cancellation)
    {
        var rows = await db.QueryAsync<DescribedRow>(
            SqlText.PreferIndexes(
                $"""
                SELECT asked AS id, creator, quoted_creator_id, text, link, sites, created_at, restrictions,
                    related_ids, {NeedsAttributionSql(viewer)} AS needs_attribution,
                    coalesce(
                        item.name,
                        (SELECT to_name FROM edges WHERE to_id = asked ORDER BY kind LIMIT 1),
                        (SELECT to_name FROM implicit_edges WHERE to_id = asked ORDER BY kind LIMIT 1),
                        (SELECT name FROM embeddings WHERE id = asked LIMIT 1)) AS name
                FROM unnest({ids}) AS asked LEFT JOIN items item ON item.id = asked WHERE is_deleted IS NOT TRUE
                """),
            cancellation);
        var undecided = rows.Where(row => row.NeedsAttribution).Select(row => new ViewedItem(viewer, row.Id));
        var decided = await attributions.ReadAsync([.. undecided], cancellation);

        List<Node> nodes = [];
        foreach (var row in rows)
        {
            var attribution = decided.GetValueOrDefault(new ViewedItem(viewer, row.Id));
            if (row.Name is null || attribution is { IsRemoved: true })
            {
                continue;
            }

            nodes.Add(new Node
            {
                Id = row.Id.Value,
                Name = row.Name,
                Creator = attribution?.Creator ?? row.Creator ?? ItemName.AuthorOf(row.Name) ?? "",
                QuotedCreator = row.QuotedCreatorId.ToField(),
                Text = attribution?.Text ?? row.Text ?? "",
                Link = row.Link ?? "",
                Sites = row.Sites ?? ItemName.SiteOf(row.Name) ?? "",
                CreatedAt = row.CreatedAt?.ToUnixTimeMilliseconds() ?? 0,
                Restrictions = row.Restrictions ?? 0,
                RelatedItems = { row.RelatedIds ?? [] },
            });
        }

        return nodes;
    }

    /// <summary>
    /// The SQL condition for a row named <c>item</c> that may not tell its own creator. It is false for most items,
    /// which spares them the second query.
    /// </summary>
    private static FormattableString NeedsAttributionSql(AccountId? viewer) =>
        $"""
        (item.revision IS NULL AND (item.is_provisional
            OR (SELECT true FROM item_adds WHERE item_id = item.id LIMIT 1)
            OR (EXISTS (SELECT FROM creator_claims WHERE viewer_id = {viewer}::bigint)
                AND (SELECT true FROM creator_claims WHERE (viewer_id, item_id) = ({viewer}::bigint, item.id)))
        )) IS TRUE
        """;

    private static FormattableString GatherSql(GatherCandidatesRequest request, AccountId? viewer)
    {
        // Many follows each give a few items, and a few follows many, so that the rows read stay in the thousands.
        var share = 5 * MaxFromFollows / Math.Max(1, request.FollowCount);
        var fromEachFollow = Math.Clamp(share, MinFromEachFollow, MaxFromFollows);
        var creators = request.Creators.ToArray();
        return $"""
            WITH follows AS (
                SELECT to_id FROM edges WHERE from_id = {request.FollowsOf} AND kind = {RelationshipKind.Follows}),
            from_follows AS (
                SELECT newest.* FROM follows, LATERAL (
                    (SELECT id, NULL::bigint, created_at FROM items
                    WHERE creator_id = to_id AND NOT is_deleted AND NOT is_reply
                    ORDER BY created_at DESC LIMIT {fromEachFollow})
                    UNION ALL
                    (SELECT item_id, actor_id, created_at FROM item_adds WHERE actor_id = to_id AND NOT is_removed
                    ORDER BY created_at DESC LIMIT {fromEachFollow})) newest
                ORDER BY created_at DESC LIMIT {MaxFromFollows}),
            from_creators AS (
                SELECT newest.* FROM unnest({creators}) AS account, LATERAL (
                    SELECT id, NULL::bigint, created_at FROM items
                    WHERE creator_id = account AND NOT is_deleted AND NOT is_reply
                    ORDER BY created_at DESC LIMIT {MaxFromEachCreator}) newest),
            from_own_claims AS (
                SELECT item_id, NULL::bigint, NULL::timestamptz FROM creator_claims claim
                WHERE viewer_id = {viewer}::bigint
                    AND (creator_id = ANY({creators}) OR creator_id IN (SELECT to_id FROM follows))
                    AND (SELECT creator IS NULL FROM items WHERE id = claim.item_id)
                ORDER BY claimed_at DESC LIMIT {MaxFromFollows}),
            saved AS (
                SELECT to_id, NULL::bigint, updated_at FROM edges
                WHERE from_id = {request.SavedBy} AND kind = {RelationshipKind.Saved}
                ORDER BY updated_at DESC LIMIT {MaxSaved}),
            newest AS (
                {NewestSql(request, $"SELECT id FROM items WHERE {SqlText.Raw(Item.Table.IsPublic)}")}
                UNION ALL
                {NewestSql(request, $"SELECT item_id FROM item_adds WHERE {SqlText.Raw(ItemAdd.Table.IsPublic)}")}),
            found (id, added_by, at, is_recent) AS (
                SELECT *, false FROM from_follows
                UNION ALL SELECT *, false FROM from_creators
                UNION ALL SELECT *, false FROM from_own_claims
                UNION ALL SELECT *, false FROM saved
                UNION ALL SELECT id, NULL, NULL, true FROM newest
                UNION ALL SELECT unnest({request.Items.ToArray()}), NULL, NULL, false)
            SELECT found.id, added_by, coalesce(at, created_at) AS at, creator_id, quoted_creator_id, restrictions,
                sites, link, is_recent, {NeedsAttributionSql(viewer)} AS needs_attribution
            FROM found LEFT JOIN LATERAL (SELECT * FROM items WHERE id = found.id LIMIT 1) item ON true
            WHERE is_deleted IS NOT TRUE
            """;
    }

    /// <summary>Selects the newest of some items that the viewer has not reacted to.</summary>
    private static FormattableString NewestSql(GatherCandidatesRequest request, FormattableString items) =>
        $"""
        (SELECT id FROM ({items} ORDER BY created_at DESC LIMIT {MaxNewestRead}) latest (id)
        WHERE (SELECT true FROM reactions WHERE (account_id, item_id) = ({request.Viewer}, latest.id)) IS NULL
        LIMIT {request.Newest})
        """;

    /// <summary>Keeps the candidates that a member of the community made or added.</summary>
    private async Task<List<Candidate>> KeepCommunityAsync(
        List<Candidate> candidates, NodeId community, CancellationToken cancellation)
    {
        var accounts = candidates.SelectMany(item => new[] { item.Creator, item.AddedBy }).Distinct().ToArray();
        var found = await db.QueryAsync<long>(
            SqlText.PreferIndexes(
                $"""
                SELECT from_id FROM edges
                WHERE to_id = {community} AND kind = {RelationshipKind.MemberOf} AND from_id = ANY({accounts})
                """),
            cancellation);
        var members = found.ToHashSet();
        return candidates.FindAll(item => members.Contains(item.Creator) || members.Contains(item.AddedBy));
    }

    private sealed record GatheredRow(
        ItemId Id,
        AccountId? AddedBy,
        DateTimeOffset? At,
        AccountId? CreatorId,
        AccountId? QuotedCreatorId,
        int? Restrictions,
        string? Sites,
        string? Link,
        bool IsRecent,
        bool NeedsAttribution);

    private sealed record DescribedRow(
        ItemId Id,
        string? Name,
        string? Creator,
        AccountId? QuotedCreatorId,
        string? Text,
        string? Link,
        string? Sites,
        DateTimeOffset? CreatedAt,
        int? Restrictions,
        long[]? RelatedIds,
        bool NeedsAttribution);
}
