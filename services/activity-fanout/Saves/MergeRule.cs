using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.V1;

namespace Weir.ActivityFanout.Saves;

/// <summary>
/// One actor's additions of one item within two minutes of the first are one activity. Only the additions' own times count, so the
/// result does not depend on when, how often or in what order they came.
/// </summary>
internal static class MergeRule
{
    public static readonly TimeSpan Window = TimeSpan.FromMinutes(2);

    /// <summary>The additions that count, a collection entry with the content of its card.</summary>
    public static IEnumerable<Addition> Standing(
        IEnumerable<Addition> additions, IReadOnlyDictionary<long, Addition> cards, IReadOnlySet<Eviction> evictions)
    {
        foreach (var addition in additions.Where(addition => addition is { IsRemoved: false, IsLookedUp: false }))
        {
            if (addition.Kind != AdditionKind.CollectionEntry)
            {
                yield return addition;
            }
            else if (cards.GetValueOrDefault(addition.ItemId) is { IsRemoved: false, Kind: AdditionKind.Card } card
                && !evictions.Contains(new Eviction(addition.Id, Target.OfCollection(addition.Collections[0]))))
            {
                yield return card.CopyTo(addition);
            }
        }
    }

    /// <summary>Splits one actor's standing additions of one item into the activities that they make.</summary>
    public static List<List<Addition>> Group(IEnumerable<Addition> additions)
    {
        var groups = new List<List<Addition>>();
        foreach (var addition in additions.OrderBy(addition => (addition.CreatedAt, addition.Kind, addition.Id)))
        {
            if (groups is [.., var open] && addition.CreatedAt - open[0].CreatedAt <= Window)
            {
                open.Add(addition);
            }
            else
            {
                groups.Add([addition]);
            }
        }

        return groups;
    }

    /// <summary>The first addition's id and time, the first link that any has, and the collections of all.</summary>
    public static ActivityRow ActivityOf(List<Addition> group)
    {
        var first = group[0];
        var linked = group.Find(addition => addition.Url is not null) ?? first;
        string[] collections = [.. group.SelectMany(addition => addition.Collections).Distinct().Order(StringComparer.Ordinal)];
        var activity = linked.CopyTo(new ActivityRow
        {
            Id = first.Id,
            CreatedAt = first.CreatedAt,
            ActorId = first.ActorId,
            ItemId = first.ItemId,
            Kind = ActivityKind.Save,
            IsShown = true,
            Actor = first.Actor,
            Item = first.Item,
            Collections = collections,
            TargetIds = [first.ActorId, .. collections.Select(Target.OfCollection)],
        });
        return activity with { Source = first.Source, Text = (group.Find(addition => addition.Text.Length > 0) ?? first).Text };
    }

    /// <summary>
    /// A caller already holds the id and time of an existing activity, so a call near one joins it even from just before it.
    /// </summary>
    public static Addition Place(Addition call, IEnumerable<List<Addition>> groups) =>
        groups.Select(group => group[0].CreatedAt)
            .Where(time => (call.CreatedAt - time).Duration() <= Window)
            .Select(time => call with { CreatedAt = time, Kind = AdditionKind.JoiningCall })
            .FirstOrDefault() ?? call;
}
