using Microsoft.EntityFrameworkCore;
using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.Shared.Storage;
using Weir.V1;

namespace Weir.ActivityFanout.Saves;

/// <summary>Stores additions, and brings the activities into line with what <see cref="MergeRule"/> makes of them.</summary>
internal sealed class SaveWriter(FanoutDb db, ActivityWriter writer)
{
    /// <summary>Replaces the additions in <paramref name="before"/> with those in <paramref name="after"/>.</summary>
    /// <returns>The changes to activities that follow, for <see cref="ActivityWriter"/>.</returns>
    public async Task<List<ActivityChange>> ReplaceAsync(
        IReadOnlyList<Addition> before, IReadOnlyList<Addition> after, LockedTargets locked, CancellationToken cancellation)
    {
        if (before.Column(addition => addition.Id) is [_, ..] replaced)
        {
            await db.ExecuteAsync($"DELETE FROM additions WHERE id = ANY({replaced})", cancellation);
        }

        await db.InsertAllAsync(after, cancellation);
        var keys = before.Concat(after).Select(addition => addition.Key).ToHashSet();
        if (before.Concat(after).Where(addition => addition.Kind == AdditionKind.Card).Column(card => card.Id) is [_, ..] cards)
        {
            // Anyone may have put a card in a collection.
            keys.UnionWith(await db.Additions
                .Where(entry => entry.Kind == AdditionKind.CollectionEntry && cards.Contains(entry.ItemId))
                .Select(entry => new SaveKey(entry.ActorId, entry.ItemId))
                .ToListAsync(cancellation));
        }

        await locked.AddAsync(keys.Select(key => key.ActorId), cancellation);
        return keys.Count == 0 ? [] : await CompareAsync(keys, cancellation);
    }

    /// <summary>As <see cref="ReplaceAsync"/>, and applies the changes.</summary>
    public async Task ApplyAsync(
        IReadOnlyList<Addition> before, IReadOnlyList<Addition> after, LockedTargets locked, CancellationToken cancellation) =>
        await writer.ApplyAsync(await ReplaceAsync(before, after, locked, cancellation), locked, cancellation);

    /// <summary>The standing additions under these keys, one list for each activity.</summary>
    public async Task<List<List<Addition>>> GroupsAsync(IReadOnlyCollection<SaveKey> keys, CancellationToken cancellation)
    {
        var additions = await db.Set<Addition>()
            .FromSql($"SELECT * FROM additions WHERE (actor_id, item_id) IN (SELECT * FROM unnest({Actors(keys)}, {Items(keys)}))")
            .AsNoTracking()
            .ToListAsync(cancellation);
        Dictionary<long, Addition> cards = [];
        HashSet<Eviction> evictions = [];
        if (additions.FindAll(addition => addition.Kind == AdditionKind.CollectionEntry) is [_, ..] entries)
        {
            var (entryIds, cardIds) = (entries.Column(entry => entry.Id), entries.Column(entry => entry.ItemId));
            cards = await db.Additions.Where(card => cardIds.Contains(card.Id)).ToDictionaryAsync(card => card.Id, cancellation);
            evictions = await db.Evictions.Where(eviction => entryIds.Contains(eviction.AdditionId)).ToHashSetAsync(cancellation);
        }

        return [.. MergeRule.Standing(additions, cards, evictions).GroupBy(addition => addition.Key).SelectMany(MergeRule.Group)];
    }

    private static long[] Actors(IEnumerable<SaveKey> keys) => keys.Column(key => key.ActorId);

    private static long[] Items(IEnumerable<SaveKey> keys) => keys.Column(key => key.ItemId);

    // A record compares arrays by reference.
    private static bool AreSame(ActivityRow? stored, ActivityRow? wanted) => stored is not null && wanted is not null
        && stored.Collections.SequenceEqual(wanted.Collections)
        && stored == wanted with { Collections = stored.Collections, TargetIds = stored.TargetIds };

    private async Task<List<ActivityChange>> CompareAsync(HashSet<SaveKey> keys, CancellationToken cancellation)
    {
        var wanted = (await GroupsAsync(keys, cancellation)).Select(MergeRule.ActivityOf).ToDictionary(activity => activity.Id);
        var stored = await db.Set<ActivityRow>()
            .FromSql($"SELECT * FROM activities WHERE (actor_id, item_id) IN (SELECT * FROM unnest({Actors(keys)}, {Items(keys)}))")
            .Where(activity => activity.Kind == ActivityKind.Save)
            .AsNoTracking()
            .ToDictionaryAsync(activity => activity.Id, cancellation);
        return
        [
            .. stored.Keys.Union(wanted.Keys)
                .Select(id => new ActivityChange(stored.GetValueOrDefault(id), wanted.GetValueOrDefault(id)))
                .Where(change => !AreSame(change.Before, change.After)),
        ];
    }
}
