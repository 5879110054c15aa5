namespace Weir.QueryApi.Surfaces.Atom;

/// <summary>
/// Checks all members' alert rules regularly, so that no link passes unseen between two reads of the feed.
/// </summary>
internal sealed class AlertWorker(QueryDb db, Alerts alerts) : IWorker
{
    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        await alerts.FollowMergesAsync(cancellation);

        var members = await db.AlertRules.Select(rule => rule.Member).Distinct().ToListAsync(cancellation);
        foreach (var member in members)
        {
            await alerts.CheckRulesAsync(member, cancellation);
        }

        return false;
    }
}
