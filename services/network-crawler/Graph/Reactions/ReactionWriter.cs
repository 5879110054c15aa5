using Weir.NetworkCrawler.Graph.Signals;
using Weir.Shared.Graph;
using Weir.Shared.Ids;

namespace Weir.NetworkCrawler.Graph.Reactions;

/// <summary>The one way that reactions change. It keeps the totals of their items and accounts in step.</summary>
internal sealed class ReactionWriter(CrawlerDb db, WeightStore weights, TimeProvider clock)
{
    public async Task RecordAsync(LockedAccounts locked, List<Signal> signals, CancellationToken cancellation)
    {
        var byKey = signals
            .Where(signal => signal.ItemId is not null && ReactionRule.KindOf(signal) != ReactionKinds.None)
            .ToLookup(signal => (signal.ViewerId, signal.ItemId!.Value));
        if (byKey.Count == 0)
        {
            return;
        }

        var keys = BulkRows.Of(byKey.Select(group => new { AccountId = group.Key.ViewerId, ItemId = group.Key.Value }));
        var loaded = await db.QueryByIndexAsync<Reaction>(
            $"SELECT r.* FROM {keys} AS asked JOIN reactions r USING (account_id, item_id)", cancellation);
        var stored = loaded.ToDictionary(reaction => (reaction.AccountId, reaction.ItemId));

        List<ReactionChange> changes = [];
        foreach (var ofKey in byKey)
        {
            var before = stored.GetValueOrDefault(ofKey.Key);
            changes.Add(new ReactionChange(before, ofKey.Aggregate(before, ReactionRule.Add)));
        }

        Apply(locked, changes.FindAll(change => change.Before != change.After));
    }

    /// <summary>Deletes all of an account's reactions.</summary>
    public async Task ForgetAsync(LockedAccounts locked, AccountId account, CancellationToken cancellation)
    {
        var all = await db.QueryByIndexAsync<Reaction>(
            $"SELECT * FROM reactions WHERE account_id = {account}", cancellation);
        Apply(locked, all.ConvertAll(reaction => new ReactionChange(reaction, After: null)));
        locked.Transaction.ExecuteAtCommit($"DELETE FROM account_totals WHERE account_id = {account}");
    }

    /// <summary>
    /// Writes the changes at the commit, so that the total of a popular item is locked for as short a time as can be.
    /// </summary>
    public void Apply(LockedAccounts locked, List<ReactionChange> changes)
    {
        if (changes.Count == 0)
        {
            return;
        }

        var written = BulkRows.Of(changes.Select(change => change.After).OfType<Reaction>());
        if (written.Count > 0)
        {
            locked.Transaction.ExecuteAtCommit(
                $"""
                INSERT INTO reactions ({written.Columns}) SELECT * FROM {written} AS incoming
                ON CONFLICT (account_id, item_id) DO UPDATE SET {written.SetAllExcept("account_id", "item_id")}
                """);
        }

        var deleted = BulkRows.Of(changes.Where(change => change.After is null).Select(change => change.Before!));
        if (deleted.Count > 0)
        {
            locked.Transaction.ExecuteAtCommit(
                $"""
                DELETE FROM reactions r USING {deleted} AS gone
                WHERE (r.account_id, r.item_id) = (gone.account_id, gone.item_id)
                """);
        }

        locked.Transaction.ExecuteAtCommit(AddToTotalsSql([.. changes.SelectMany(TermsOf)]));
        weights.InvalidateCaches(locked, changes.ConvertAll(change => (change.After ?? change.Before)!.AccountId));
    }

    /// <summary>A change takes the old reaction out of the totals, and puts the new one in.</summary>
    private static IEnumerable<Term> TermsOf(ReactionChange change)
    {
        if (change.Before is { TrustedWeight: > 0 } before)
        {
            yield return new Term(before, Sign: -1);
        }

        if (change.After is { TrustedWeight: > 0 } after)
        {
            yield return new Term(after, Sign: 1);
        }
    }

    private FormattableString AddToTotalsSql(List<Term> terms)
    {
        var now = clock.GetUtcNow();
        var accounts = BulkRows.Of(terms.GroupBy(term => term.Reaction.AccountId).Select(ofAccount =>
            new AccountTotal(ofAccount.Key, ofAccount.Sum(term => term.Weight * term.Reaction.TrustedWeight))));

        // The order keeps two batches from deadlocking.
        var items = BulkRows.Of(terms.GroupBy(term => term.Reaction.ItemId).OrderBy(ofItem => ofItem.Key).Select(
            ofItem => new ItemTotal(
                ofItem.Key,
                Fans: ofItem.Sum(term => term.Sign),
                Weight: ofItem.Sum(term => term.Weight),
                FadedWeight: ofItem.Sum(term => term.Weight * Freshness.Fading(now - term.Reaction.At)),
                FadedTo: now)));

        // PostgreSQL refuses to underflow, so both factors of the faded weight have a floor.
        return $"""
            INSERT INTO account_totals AS t ({accounts.Columns}) SELECT * FROM {accounts} AS incoming
            ON CONFLICT (account_id) DO UPDATE SET squared_weight = t.squared_weight + excluded.squared_weight;
            INSERT INTO item_totals AS t ({items.Columns}) SELECT * FROM {items} AS incoming
            ON CONFLICT (item_id) DO UPDATE SET
                fans = t.fans + excluded.fans,
                weight = t.weight + excluded.weight,
                faded_weight = excluded.faded_weight + greatest(t.faded_weight, 1e-30) * power(2, greatest(-100,
                    date_part('epoch', t.faded_to - excluded.faded_to) / {Freshness.HalfLife.TotalSeconds})),
                faded_to = excluded.faded_to
            """;
    }

    private sealed record Term(Reaction Reaction, int Sign)
    {
        public double Weight => Sign * Reaction.TrustedWeight;
    }
}
