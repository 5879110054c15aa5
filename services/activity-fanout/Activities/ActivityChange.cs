using Weir.Contracts.Messages;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.ActivityFanout.Activities;

/// <summary>One row as it is stored and as it is to be. Either may be missing.</summary>
internal sealed record ActivityChange(ActivityRow? Before, ActivityRow? After, string? Trace = null)
{
    public long Id => (After ?? Before)!.Id;

    /// <summary>The targets that it had and keeps. At another time it has another place in every feed, and so keeps none.</summary>
    public long[] Kept => Was?.CreatedAt == Is?.CreatedAt ? [.. TargetsOf(Was).Intersect(TargetsOf(Is))] : [];

    public IEnumerable<long> Gained => TargetsOf(Is).Except(Kept);

    public IEnumerable<long> Lost => TargetsOf(Was).Except(Kept);

    /// <summary>What the feeds held, and what they will hold.</summary>
    public ActivityRow? Was => Before is { IsShown: true } ? Before : null;

    /// <inheritdoc cref="Was"/>
    public ActivityRow? Is => After is { IsShown: true } ? After : null;

    /// <summary>True when the other services should hear of it, which a post's edit is not.</summary>
    public bool IsNews => Gained.Any() || Lost.Any() || (Is is { Kind: ActivityKind.Save } && Is.Link != Was?.Link);

    public BusEvent ToEvent(long version, DateTimeOffset now) => Is is { } row
        ? new ActivityAdded
        {
            Id = ActivityId.Format(Id),
            Version = version,
            Actor = row.Actor,
            Item = LinkIdentity.ItemName(row.Item),
            CreatedAt = row.CreatedAt,
            IsPost = row.Kind != ActivityKind.Save,
            Link = row.Kind == ActivityKind.Save ? row.Link : null,
            Collections = row.Collections,
            Trace = Trace,
        }
        : new ActivityRemoved(ActivityId.Format(Id), version, Was!.Actor, LinkIdentity.ItemName(Was.Item), now)
        {
            IsPost = Was.Kind != ActivityKind.Save,
            Trace = Trace,
        };

    private static long[] TargetsOf(ActivityRow? row) => row?.TargetIds ?? [];
}
