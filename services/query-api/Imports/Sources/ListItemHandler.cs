using Weir.Contracts.Messages;
using Weir.Shared.Bus;
using Weir.Shared.Ids;

namespace Weir.QueryApi.Imports.Sources;

/// <summary>Keeps the copies of lists current from the stream.</summary>
internal sealed class ListItemHandler(QueryDb db, SourceItems items, TimeProvider clock) : IHandler<ListItemChanged>
{
    public async Task HandleAsync(IReadOnlyList<ListItemChanged> events, CancellationToken cancellation)
    {
        AccountId[] owners = [.. events.Select(change => AccountId.Of(change.Owner)).Distinct()];
        var lists = await db.Sources.AsNoTracking()
            .Where(source => source.IsList && owners.Contains(source.OwnerId))
            .ToListAsync(cancellation);

        // A deletion does not say which list it is from, so it leaves a tombstone in each of the owner's.
        var now = clock.GetUtcNow();
        var changed = (
            from change in events
            join list in lists on AccountId.Of(change.Owner) equals list.OwnerId
            where change.List is null || change.List == list.Uri
            let account = change.Subject is null ? (AccountId?)null : AccountId.Of(change.Subject)
            select new SourceItem(list.Id, NameId.Of(change.Uri), account, change.Subject, now)).ToList();
        if (changed.Count > 0)
        {
            await items.PutAsync(changed, cancellation);
            await items.AnnounceAsync([.. changed.Select(item => item.SourceId).Distinct()], cancellation);
        }
    }
}
