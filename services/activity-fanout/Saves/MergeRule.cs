using Weir.ActivityFanout.Activities;
using Weir.ActivityFanout.Follows;
using Weir.V1;

namespace Weir.ActivityFanout.Saves;

/// <summary>
/// One actor's additions of one item within two minutes of the first are one activity. Only the additions' own times
/// count, so the result does not depend on when, how often or in what order they arrived.
/// </summary>
internal static class MergeRule
{
    private static readonly TimeSpan Window = TimeSpan.FromMinutes(2);

    /// <summary>Returns the additions that make activities. A collection entry gets the content of its card.</summary>
    public static IEnumerable<Addition> Effective(
        IEnumerable<Addition> additions,
        IReadOnlyDictionary<ActivityId, Addition> cards,
        IReadOnlySet<Eviction> evictions)
    {
        foreach (var addition in additions.Where(addition => !addition.IsRemoved && !addition.IsLookedUp))
        {
            if (addition.Kind != AdditionKind.CollectionEntry)
            {
                yield return addition;
                continue;
            }

            var card = cards.GetValueOrDefault(addition.CardId);
            var eviction = new Eviction(addition.Id, TargetId.OfCollection(addition.Collections.Single()));
            if (card is { IsRemoved: false, Kind: AdditionKind.Card } && !evictions.Contains(eviction))
            {
                yield return card.CopyTo(addition);
            }
        }
    }

    /// <summary>Splits one actor's additions of one item into a group for each activity, the earliest first.</summary>
    public static List<List<Addition>> Group(IEnumerable<Addition> additions)
    {
        var groups = new List<List<Addition>>();
        foreach (var addition in additions.OrderBy(addition => (addition.CreatedAt, addition.Kind, addition.Id)))
        {
            var current = groups.LastOrDefault();
            if (current is not null && addition.CreatedAt - current[0].CreatedAt <= Window)
            {
                current.Add(addition);
            }
            else
            {
                groups.Add([addition]);
            }
        }

        return groups;
    }

    /// <summary>
    /// Makes a group's activity. It has the first addition's id, time and source, the first link and the first text
    /// that any addition has, and the collections of all.
    /// </summary>
    public static ActivityRow ActivityOf(List<Addition> group)
    {
        var first = group[0];
        var withLink = group.Find(addition => addition.Url is not null) ?? first;
        var withText = group.Find(addition => addition.Text.Length > 0) ?? withLink;
        var collections = group
            .SelectMany(addition => addition.Collections)
            .Distinct()
            .Order(StringComparer.Ordinal)
            .ToArray();
        var activity = withLink.CopyTo(new ActivityRow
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
            TargetIds = [first.ActorId, .. collections.Select(TargetId.OfCollection)],
            IsFromMember = withLink.IsFromMember == true || withText.IsFromMember == true,
        });
        return activity with { Source = first.Source, Text = withText.Text };
    }

    /// <summary>
    /// Gives a call the time of an existing activity within the window, if there is one. A caller already holds that
    /// activity's id and time, so the call joins it even from just before it.
    /// </summary>
    public static Addition JoinNearby(Addition call, List<List<Addition>> groups)
    {
        var nearby = groups.Find(group => (call.CreatedAt - group[0].CreatedAt).Duration() <= Window);
        return nearby is null ? call : call with { CreatedAt = nearby[0].CreatedAt, Kind = AdditionKind.JoiningCall };
    }
}
