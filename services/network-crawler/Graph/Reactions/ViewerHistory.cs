using Weir.Internal.V1;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Reactions;

/// <summary>Finds what a viewer has already had of some candidates, however long ago.</summary>
internal sealed class ViewerHistory(CrawlerDb db)
{
    /// <summary>A reaction to a post stands for its links too, if it is among this many of the latest.</summary>
    private const int PostsRead = 250;

    public async Task AddToAsync(GatherCandidatesResponse response, AccountId viewer, CancellationToken cancellation)
    {
        var links = response.Candidates.Select(candidate => candidate.Link).Where(link => link != 0).ToArray();
        var items = response.Candidates.Select(candidate => candidate.Id).Union(links).ToArray();
        float[] lasting = [ReactionRule.Endorsement, ReactionRule.Rejection];
        var rows = await db.QueryAsync<Row>(
            SqlText.PreferIndexes(
                $"""
                SELECT item_id, weight FROM reactions
                WHERE account_id = {viewer} AND item_id = ANY({items}) AND weight = ANY({lasting})
                UNION ALL
                SELECT item_id, {ReactionRule.Endorsement} FROM item_adds
                WHERE item_id = ANY({items}) AND actor_id = {viewer} AND NOT is_removed
                UNION ALL
                SELECT link, wanted FROM unnest({lasting}) AS wanted,
                    LATERAL (
                        SELECT item_id FROM reactions WHERE account_id = {viewer} AND weight = wanted
                        ORDER BY at DESC LIMIT {(links.Length > 0 ? PostsRead : 0)}) latest,
                    unnest((SELECT related_ids FROM items WHERE id = latest.item_id)) AS link
                WHERE link = ANY({links})
                """),
            cancellation);
        foreach (var row in rows)
        {
            (row.Weight > 0 ? response.Endorsed : response.Rejected).Add(row.ItemId.Value);
        }
    }

    private sealed record Row(ItemId ItemId, float Weight);
}
