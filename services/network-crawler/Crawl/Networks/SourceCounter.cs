using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>Asks for the accounts that some changes name to be counted again in one member's network.</summary>
/// <param name="Threshold">See <see cref="StoredNetwork.Threshold"/>.</param>
internal sealed record Recount(AccountId Member, int Threshold, List<ListChange> Changes);

/// <summary>
/// Counts single accounts' sources from the stored lists. Nothing is added to an earlier count, so the order of changes
/// and their repetition make no difference.
/// </summary>
internal sealed class SourceCounter(CrawlerDb db)
{
    /// <summary>Returns the adjustments that each member's network needs.</summary>
    public async Task<ILookup<AccountId, NetworkAdjustment>> CountAsync(
        List<Recount> recounts, CancellationToken cancellation)
    {
        var edges = await LoadEdgesAsync(recounts, cancellation);
        var recountsByAccount =
            from recount in recounts
            from account in recount.Changes.SelectMany(change => change.Added.Concat(change.Removed)).Distinct()
            where account != recount.Member.Value && !edges[recount.Member].Excludes(account)
            group recount by account;

        List<NetworkAdjustment> adjustments = [];
        foreach (var ofAccount in recountsByAccount)
        {
            long[] follows = [.. ofAccount.SelectMany(recount => edges[recount.Member].Follows).Distinct()];
            var followers = await FindFollowersAsync(ofAccount.Key, follows, cancellation);
            foreach (var recount in ofAccount)
            {
                var sources = followers.FindAll(source => edges[recount.Member].IsFollowing(source.Id.Value));
                if (AdjustmentFor(recount, ofAccount.Key, sources) is { } adjustment)
                {
                    adjustments.Add(adjustment);
                }
            }
        }

        return adjustments.ToLookup(adjustment => adjustment.MemberId);
    }

    private static NetworkAdjustment? AdjustmentFor(Recount recount, long account, List<Source> sources)
    {
        var id = new AccountId(account);
        if (sources.Count >= recount.Threshold)
        {
            return new NetworkAdjustment(recount.Member, id, sources.Count, NetworkPaths.Choose(sources));
        }

        // An account that has too few sources after gaining one was not in the network before.
        var mayHaveLeft = recount.Changes.Exists(change => change.Removed.Contains(account));
        return mayHaveLeft ? new NetworkAdjustment(recount.Member, id, SourceCount: 0, Paths: []) : null;
    }

    private async Task<Dictionary<AccountId, MemberEdges>> LoadEdgesAsync(
        List<Recount> recounts, CancellationToken cancellation)
    {
        if (recounts.Count == 0)
        {
            return [];
        }

        var rows = await db.QueryAsync<MemberEdges>(
            $"""
            SELECT member,
                ARRAY(SELECT to_id FROM edges
                    WHERE from_id = member AND kind = {RelationshipKind.Follows} ORDER BY to_id) AS follows,
                ARRAY(SELECT to_id FROM edges WHERE from_id = member AND kind = {RelationshipKind.Blocked}) AS blocked
            FROM unnest({recounts.ConvertAll(recount => recount.Member)}) AS member
            """,
            cancellation);
        return rows.ToDictionary(row => row.Member);
    }

    // A list is sorted, and width_bucket is PostgreSQL's binary search.
    private Task<List<Source>> FindFollowersAsync(long account, long[] among, CancellationToken cancellation) =>
        db.QueryAsync<Source>(
            $"""
            SELECT account_id AS id, cardinality(followed) AS follow_count FROM follow_lists
            WHERE account_id = ANY({among}) AND followed[width_bucket({account}, followed)] = {account}
            """,
            cancellation);

    /// <param name="Follows">In rising order.</param>
    private sealed record MemberEdges(AccountId Member, long[] Follows, long[] Blocked)
    {
        public bool IsFollowing(long account) => Array.BinarySearch(Follows, account) >= 0;

        public bool Excludes(long account) => IsFollowing(account) || Blocked.Contains(account);
    }
}
