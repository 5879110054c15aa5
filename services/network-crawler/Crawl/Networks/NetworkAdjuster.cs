using Microsoft.Extensions.Options;
using Weir.NetworkCrawler.Crawl.Filter;
using Weir.Shared.Ids;
using Weir.V1;

namespace Weir.NetworkCrawler.Crawl.Networks;

/// <summary>
/// Carries changes into the networks that they touch. A follow has one account's sources counted again for each member
/// who follows its author. A larger change marks a network as stale, for the <see cref="NetworkDeriver"/>. Every
/// replica runs this, on whichever changes no other has taken.
/// </summary>
internal sealed class NetworkAdjuster(
    CrawlerDb db,
    SourceCounter counter,
    NetworkStore networks,
    WatchList watchList,
    WorkSignal<NetworkDeriver> deriver,
    IOptions<NetworkOptions> options) : IWorker
{
    private const int ListChangesPerStep = 50;
    private const int NetworkChangesPerStep = 500;

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var hasWork = await db.QuerySingleAsync<bool>(
            $"SELECT EXISTS (SELECT FROM list_changes) OR EXISTS (SELECT FROM network_changes)", cancellation);
        return hasWork
            && await db.InTransactionAsync(transaction => ApplyAsync(transaction, cancellation), cancellation);
    }

    /// <returns>Whether more changes are likely to be waiting.</returns>
    private async Task<bool> ApplyAsync(Transaction transaction, CancellationToken cancellation)
    {
        var watching = await watchList.BeginWritingAsync(transaction, cancellation);
        var notes = await TakeAsync<NetworkChange>("network_changes", NetworkChangesPerStep, cancellation);
        var changes = await TakeAsync<ListChange>("list_changes", ListChangesPerStep, cancellation);
        var members = await LockMembersAsync(notes, changes, cancellation);

        var changesBy = changes.ToLookup(change => change.AuthorId.Value);
        var changesFor = members.ToDictionary(
            member => member.Id, member => member.Authors.SelectMany(author => changesBy[author]).ToList());
        var adjustable = members.FindAll(member => CanAdjust(member, changesFor[member.Id]));
        var recounted = await counter.CountAsync(
            [.. adjustable.Select(member => new Recount(member.Id, member.Threshold, changesFor[member.Id]))],
            cancellation);

        var reserve = NetworkPacking.ReserveFor(options.Value.MaxSecondDegree);
        adjustable.RemoveAll(member => member.Adjustments + recounted[member.Id].Count() > reserve);
        MarkStale(transaction, [.. members.Except(adjustable).Select(member => member.Id)]);
        await StoreAsync(watching, adjustable.FindAll(member => recounted[member.Id].Any()), recounted, cancellation);
        return notes.Count == NetworkChangesPerStep || changes.Count == ListChangesPerStep;
    }

    private bool CanAdjust(LockedMember member, List<ListChange> changes) =>
        !member.NeedsDeriving
        && member.MinSources == options.Value.MinSources
        && member.Cap == options.Value.MaxSecondDegree
        && !changes.Exists(change => change.IsWhole);

    private Task<List<T>> TakeAsync<T>(string table, int count, CancellationToken cancellation)
        where T : class =>
        db.QueryByIndexAsync<T>(
            $"""
            DELETE FROM {SqlText.Raw(table)} WHERE id = ANY(ARRAY(
                SELECT id FROM {SqlText.Raw(table)} ORDER BY id LIMIT {count} FOR UPDATE SKIP LOCKED))
            RETURNING *
            """,
            cancellation);

    /// <summary>
    /// Locks the members that the changes touch, in order, so that two replicas cannot deadlock. Their state is read in
    /// a second statement, which sees what the last holder of each lock wrote.
    /// </summary>
    private async Task<List<LockedMember>> LockMembersAsync(
        List<NetworkChange> notes, List<ListChange> changes, CancellationToken cancellation)
    {
        long[] noted = [.. notes.SelectMany(note => note.AccountIds).Distinct()];
        AccountId[] authors = [.. changes.Select(change => change.AuthorId).Distinct()];
        var locked = await db.QueryAsync<AccountId>(
            $"""
            SELECT id FROM members
            WHERE NOT is_dormant AND id = ANY({noted} || ARRAY(
                SELECT from_id FROM edges WHERE to_id = ANY({authors}) AND kind = {RelationshipKind.Follows}
                UNION
                SELECT id FROM members m WHERE is_crawling AND EXISTS (
                    SELECT FROM edges
                    WHERE from_id = m.id AND kind = {RelationshipKind.Follows} AND to_id = ANY({noted}))))
            ORDER BY id FOR NO KEY UPDATE
            """,
            cancellation);
        return await db.QueryAsync<LockedMember>(
            $"""
            SELECT id, did, is_crawling OR id = ANY({noted}) AS needs_deriving,
                coalesce(min_sources, 0) AS min_sources, coalesce(cap, 0) AS cap, coalesce(threshold, 0) AS threshold,
                (SELECT count(*)::int FROM network_adjustments WHERE member_id = m.id) AS adjustments,
                ARRAY(SELECT to_id FROM edges
                    WHERE from_id = m.id AND kind = {RelationshipKind.Follows} AND to_id = ANY({authors})) AS authors
            FROM members m LEFT JOIN networks n ON n.member_id = m.id
            WHERE id = ANY({locked}) AND NOT is_stale
            """,
            cancellation);
    }

    private void MarkStale(Transaction transaction, AccountId[] members)
    {
        if (members.Length > 0)
        {
            transaction.ExecuteAtCommit($"UPDATE members SET is_stale = true WHERE id = ANY({members})");
            transaction.SignalAfterCommit(deriver);
        }
    }

    private async Task StoreAsync(
        WatchListWrite watching,
        List<LockedMember> members,
        ILookup<AccountId, NetworkAdjustment> recounted,
        CancellationToken cancellation)
    {
        if (members.Count == 0)
        {
            return;
        }

        var transaction = watching.Transaction;
        var adjustments = members.SelectMany(member => recounted[member.Id]).ToList();
        networks.Adjust(transaction, members.ConvertAll(member => member.Did), adjustments);

        var present = adjustments.Where(adjustment => adjustment.SourceCount > 0)
            .DistinctBy(adjustment => adjustment.AccountId)
            .OrderBy(adjustment => adjustment.AccountId)
            .ToList();
        var absent = adjustments.Select(adjustment => adjustment.AccountId)
            .Except(present.Select(adjustment => adjustment.AccountId));
        watchList.NoteDeparture(transaction, [.. absent.ToFields()]);
        await watchList.AddAsync(watching, present.Select(adjustment => adjustment.AccountId.Value), cancellation);
        foreach (var ofMember in present.GroupBy(adjustment => adjustment.MemberId))
        {
            await watchList.AnnounceAsync(
                watching,
                members.First(member => member.Id == ofMember.Key).Did,
                [.. ofMember.Select(adjustment => adjustment.AccountId.Value)],
                [.. ofMember.Select(adjustment => adjustment.SourceCount)],
                cancellation);
        }
    }

    /// <param name="Adjustments">How many its network has.</param>
    /// <param name="Authors">Those of the changed lists' accounts that the member follows.</param>
    private sealed record LockedMember(
        AccountId Id,
        string Did,
        bool NeedsDeriving,
        int MinSources,
        int Cap,
        int Threshold,
        int Adjustments,
        long[] Authors);
}
