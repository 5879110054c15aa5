using Weir.ActivityFanout.Follows;
using Weir.Contracts.Messages;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.ActivityFanout.Activities;

/// <summary>An activity's row as it is stored and as it is to be. One of the two may be null.</summary>
internal sealed record ActivityChange(ActivityRow? Before, ActivityRow? After, string? Trace = null)
{
    /// <summary>True when the actor's account is being erased, so that the event must not name it.</summary>
    public bool IsAnonymous { get; init; }

    public ActivityId Id => (After ?? Before)!.Id;

    /// <summary>The row that feeds held before the change, if any.</summary>
    public ActivityRow? ShownBefore => Before is { IsShown: true } ? Before : null;

    /// <summary>The row that feeds hold after the change, if any.</summary>
    public ActivityRow? ShownAfter => After is { IsShown: true } ? After : null;

    public TargetId[] TargetsBefore => ShownBefore?.TargetIds ?? [];

    public TargetId[] TargetsAfter => ShownAfter?.TargetIds ?? [];

    /// <summary>The timelines on which it stays. Timelines are keyed by time, so a new time keeps none.</summary>
    public TargetId[] KeptTargets =>
        ShownBefore?.CreatedAt == ShownAfter?.CreatedAt ? [.. TargetsBefore.Intersect(TargetsAfter)] : [];

    public IEnumerable<TargetId> GainedTargets => TargetsAfter.Except(KeptTargets);

    public IEnumerable<TargetId> LostTargets => TargetsBefore.Except(KeptTargets);

    /// <summary>
    /// True when streams and other services must hear of it. An edit of a post's text is not announced.
    /// </summary>
    public bool NeedsAnnouncing => GainedTargets.Any() || LostTargets.Any() || ChangesSavedContent;

    private bool ChangesSavedContent =>
        ShownAfter is { Kind: ActivityKind.Save } save
        && (save.Link != ShownBefore?.Link || save.Text != ShownBefore?.Text);

    public BusEvent ToEvent(long version, DateTimeOffset now)
    {
        var row = (ShownAfter ?? ShownBefore)!;
        var item = LinkIdentity.ItemName(row.Item);
        var isPost = row.Kind != ActivityKind.Save;
        if (ShownAfter is null)
        {
            return new ActivityRemoved(Id.ToPublicId(), version, IsAnonymous ? "" : row.Actor, item, now)
            {
                IsPost = isPost,
                Trace = Trace,
            };
        }

        return new ActivityAdded
        {
            Id = Id.ToPublicId(),
            Version = version,
            Actor = row.Actor,
            Item = item,
            CreatedAt = row.CreatedAt,
            IsPost = isPost,
            Link = isPost ? null : row.Link,
            Text = isPost ? null : row.Text,
            IsFromMember = row.IsFromMember == true,
            WrittenAt = now,
            Collections = row.Collections,
            Trace = Trace,
        };
    }
}
