using Grpc.Core;
using Weir.Internal.V1;
using Weir.Shared.Graph;

namespace Weir.NetworkCrawler.Graph.Reactions;

/// <summary>Serves query-api the reactions that it finds tastes and popular items in.</summary>
internal sealed class ReactionRpc(CrawlerDb db, TimeProvider clock) : ReactionService.ReactionServiceBase
{
    /// <summary>A search for fans reads about this many reactions, shared among its items.</summary>
    private const int ReactionsPerSearch = 12_000;

    private const int MaxFansPerItem = 1000;

    /// <summary>A viewer who has reacted to this many of the most popular items is shown no others.</summary>
    private const int MaxPopularItemsRead = 5000;

    public override async Task<GetReactionsResponse> GetReactions(
        GetReactionsRequest request, ServerCallContext context)
    {
        var lists = await db.QueryAsync<ListRow>(
            SqlText.PreferIndexes(
                $"""
                SELECT list.* FROM unnest({request.Accounts.ToArray()}) WITH ORDINALITY AS asked (account, place),
                LATERAL (
                    SELECT array_agg(item_id) AS items, array_agg(weight) AS weights,
                        array_agg(trusted_weight) AS trusted_weights,
                        array_agg(date_part('epoch', at)::bigint) AS times
                    FROM (
                        SELECT * FROM reactions WHERE account_id = account AND weight > 0
                        ORDER BY weight DESC, at DESC LIMIT {request.Limit}) strongest) list
                ORDER BY place
                """),
            context.CancellationToken);
        var accounts = lists.Select(list => new AccountReactions
        {
            Items = { list.Items ?? [] },
            Weights = { list.Weights ?? [] },
            TrustedWeights = { list.TrustedWeights ?? [] },
            Times = { list.Times ?? [] },
        });
        return new GetReactionsResponse { Accounts = { accounts } };
    }

    public override async Task<FindFansResponse> FindFans(FindFansRequest request, ServerCallContext context)
    {
        var fansPerItem = Math.Min(MaxFansPerItem, ReactionsPerSearch / Math.Max(1, request.Items.Count));

        // Sharing a rare item says more than sharing one that everybody likes, so each item's weight is divided by
        // the fourth root of its number of fans. Only the largest overlaps are worth a look-up of their account's size.
        var found = await db.QuerySingleAsync<FansRow>(
            SqlText.PreferIndexes(
                $"""
                WITH seeds AS (
                    SELECT id, place, weight / power(
                        1 + greatest(0, (SELECT fans FROM item_totals WHERE item_id = id)), 0.25::float8) AS weight
                    FROM unnest({request.Items.ToArray()}, {request.Weights.ToArray()})
                        WITH ORDINALITY AS asked (id, weight, place)),
                overlapping AS (
                    SELECT account_id, sum(seeds.weight * trusted_weight) AS overlap FROM seeds, LATERAL (
                        SELECT account_id, trusted_weight FROM reactions WHERE item_id = seeds.id AND trusted_weight > 0
                        ORDER BY trusted_weight DESC, at DESC LIMIT {fansPerItem}) latest
                    GROUP BY account_id ORDER BY overlap DESC LIMIT {MaxFansPerItem})
                SELECT ARRAY(SELECT weight::real FROM seeds ORDER BY place) AS weights, ARRAY(
                    SELECT account_id FROM overlapping o
                    ORDER BY overlap / sqrt(greatest(
                        1, (SELECT squared_weight FROM account_totals WHERE account_id = o.account_id))) DESC
                    LIMIT {request.Limit}) AS accounts
                """),
            context.CancellationToken);
        return new FindFansResponse { Accounts = { found.Accounts }, Weights = { found.Weights } };
    }

    public override async Task<GetPopularItemsResponse> GetPopularItems(
        GetPopularItemsRequest request, ServerCallContext context)
    {
        var totals = await db.QueryByIndexAsync<ItemTotal>(
            $"""
            SELECT * FROM (
                SELECT * FROM item_totals WHERE {SqlText.Raw(ItemTotal.IsPopular)}
                ORDER BY weight DESC LIMIT {MaxPopularItemsRead}) popular
            WHERE (SELECT true FROM reactions WHERE (account_id, item_id) = ({request.NewTo}, popular.item_id)) IS NULL
            LIMIT {request.Limit}
            """,
            context.CancellationToken);

        var now = clock.GetUtcNow();
        var scores = totals.Select(
            total => (float)Freshness.Combine(total.Weight, total.FadedWeight * Freshness.Fading(now - total.FadedTo)));
        return new GetPopularItemsResponse
        {
            Items = { totals.Select(total => total.ItemId.Value) },
            Scores = { scores },
        };
    }

    private sealed record ListRow(long[]? Items, float[]? Weights, float[]? TrustedWeights, long[]? Times);

    private sealed record FansRow(float[] Weights, long[] Accounts);
}
