using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.V1;

namespace Weir.ActivityFanout.Saves;

/// <summary>
/// Stores additions, and brings the activities into line with what <see cref="MergeRule"/> makes of them.
/// </summary>
internal sealed class SaveWriter(FanoutDb db, ActivityWriter writer)
{
    /// <summary>Replaces the additions in <paramref name="before"/>, and changes the activities to match.</summary>
    public async Task ApplyAsync(
        LockedTargets locked, List<Addition> before, List<Addition> after, CancellationToken cancellation)
    {
        var changes = await ReplaceAsync(locked, before, after, cancellation);
        await writer.ApplyAsync(locked, changes, cancellation);
    }

    /// <summary>Replaces the additions in <paramref name="before"/> with those in <paramref name="after"/>.</summary>
    /// <returns>
    /// The changes to activities that follow, which the caller gives to <see cref="ActivityWriter"/>.
    /// </returns>
    public async Task<List<ActivityChange>> ReplaceAsync(
        LockedTargets locked, List<Addition> before, List<Addition> after, CancellationToken cancellation)
    {
        if (before.Count > 0)
        {
            var ids = before.ConvertAll(addition => addition.Id);
            await db.ExecuteAsync($"DELETE FROM additions WHERE id = ANY({ids})", cancellation);
        }

        // A null would mark the row as written by release 1.0.
        var rows = after.Select(addition => addition with { IsFromMember = addition.IsFromMember ?? false });
        await db.InsertAsync(rows, cancellation);

        var keys = await AffectedKeysAsync([.. before, .. after], cancellation);
        if (keys.Count == 0)
        {
            return [];
        }

        await locked.AddAsync(keys.Select(key => (TargetId)key.ActorId), cancellation);
        return await FindChangesAsync(keys, cancellation);
    }

    /// <summary>Returns the effective additions under these keys, in a group for each activity.</summary>
    public async Task<List<List<Addition>>> ReadGroupsAsync(HashSet<SaveKey> keys, CancellationToken cancellation)
    {
        var ids = db.IdsWithKeys<Addition>(keys);
        var additions = await db.Additions.Where(row => ids.Any(id => id == row.Id)).ToListAsync(cancellation);

        Dictionary<ActivityId, Addition> cards = [];
        HashSet<Eviction> evictions = [];
        var entries = additions.FindAll(addition => addition.Kind == AdditionKind.CollectionEntry);
        if (entries.Count > 0)
        {
            var cardIds = entries.Select(entry => entry.CardId).ToArray();
            var entryIds = entries.Select(entry => entry.Id).ToArray();
            cards = await db.Additions
                .Where(card => cardIds.Contains(card.Id))
                .ToDictionaryAsync(card => card.Id, cancellation);
            evictions = await db.Evictions
                .Where(eviction => entryIds.Contains(eviction.AdditionId))
                .ToHashSetAsync(cancellation);
        }

        var effective = MergeRule.Effective(additions, cards, evictions);
        return [.. effective.GroupBy(addition => addition.Key).SelectMany(MergeRule.Group)];
    }

    private static bool AreSame(ActivityRow? stored, ActivityRow? wanted)
    {
        if (stored is null || wanted is null || !stored.Collections.SequenceEqual(wanted.Collections))
        {
            return false;
        }

        // A record compares its arrays by reference.
        return stored == wanted with { Collections = stored.Collections, TargetIds = stored.TargetIds };
    }

    /// <summary>
    /// Returns the additions' own keys, and those of everyone who put one of the cards in a collection.
    /// </summary>
    private async Task<HashSet<SaveKey>> AffectedKeysAsync(List<Addition> additions, CancellationToken cancellation)
    {
        var keys = additions.Select(addition => addition.Key).ToHashSet();
        var cards = additions.Where(addition => addition.Kind == AdditionKind.Card)
            .Select(card => card.ItemId)
            .ToArray();
        if (cards.Length > 0)
        {
            keys.UnionWith(await db.Additions
                .Where(entry => entry.Kind == AdditionKind.CollectionEntry && cards.Contains(entry.ItemId))
                .Select(entry => new SaveKey(entry.ActorId, entry.ItemId))
                .ToListAsync(cancellation));
        }

        return keys;
    }

    private async Task<List<ActivityChange>> FindChangesAsync(HashSet<SaveKey> keys, CancellationToken cancellation)
    {
        var groups = await ReadGroupsAsync(keys, cancellation);
        var wanted = groups.Select(MergeRule.ActivityOf).ToDictionary(activity => activity.Id);

        var ids = db.IdsWithKeys<ActivityRow>(keys);
        var stored = await db.Activities
            .Where(row => row.Kind == ActivityKind.Save && ids.Any(id => id == row.Id))
            .ToDictionaryAsync(row => row.Id, cancellation);

        return stored.Keys.Union(wanted.Keys)
            .Select(id => new ActivityChange(stored.GetValueOrDefault(id), wanted.GetValueOrDefault(id)))
            .Where(change => !AreSame(change.Before, change.After))
            .ToList();
    }
}
