using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.V1;

namespace Weir.QueryApi.Graph;

/// <summary>Keeps the card of a link that a viewer saved, so that it still has a title after its shares have expired.</summary>
internal sealed class SavedLinks(QueryDb db)
{
    public async Task KeepAsync(IEnumerable<WriteRelationshipRequest> writes, CancellationToken cancellation)
    {
        var saved = writes.Where(write => write.Kind == RelationshipKind.Saved)
            .Select(write => LinkIdentity.Of(write.To))
            .OfType<LinkIdentity>()
            .Column(link => NameId.Of(link.CanonicalUrl));
        if (saved.Length > 0)
        {
            await db.ChangeSharesAsync(
                () => db.ExecuteAsync($"UPDATE links SET is_saved = true WHERE id = ANY({saved}) AND NOT is_saved", cancellation),
                cancellation);
        }
    }
}
