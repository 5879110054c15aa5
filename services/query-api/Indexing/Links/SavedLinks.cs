using Grpc.Core;
using Weir.Internal.V1;
using Weir.QueryApi.Indexing.Shares;
using Weir.Shared.Ids;
using Weir.Shared.Links;
using Weir.Shared.Retention;
using Weir.V1;

namespace Weir.QueryApi.Indexing.Links;

/// <summary>
/// Keeps the row of a link that a viewer saved, so that it still has its card after its shares have expired. The
/// saves themselves are edges in network-crawler; <c>links.is_saved</c> only mirrors whether there are any.
/// </summary>
internal sealed class SavedLinks(QueryDb db, ViewerService.ViewerServiceClient crawler)
{
    /// <summary>Marks the links that these edges save. Call it after network-crawler has stored the edges.</summary>
    public Task KeepAsync(IEnumerable<WriteRelationshipRequest> edges, CancellationToken cancellation)
    {
        var saved = edges
            .Where(edge => edge.Kind == RelationshipKind.Saved)
            .Select(edge => LinkIdentity.Of(edge.To))
            .OfType<LinkIdentity>()
            .Select(LinkId.Of);
        return MarkAsync([.. saved], isSaved: true, cancellation);
    }

    /// <summary>Unmarks the links that nobody has saved any more, so that they can expire.</summary>
    public async Task ReleaseUnsavedAsync(DateTimeOffset seenBefore, CancellationToken cancellation)
    {
        var marked = await db.Links
            .Where(link => link.IsSaved && link.SeenAt < seenBefore)
            .Select(link => link.Id)
            .ToListAsync(cancellation);
        try
        {
            foreach (var batch in marked.Chunk(Purge.BatchSize))
            {
                await ReleaseUnsavedAsync(batch, cancellation);
            }
        }
        catch (RpcException error) when (Outage.Explains(error) || error.StatusCode == StatusCode.Unimplemented)
        {
            // The crawler is away, or is still of release 1.0. The links stay until the next purge.
        }
    }

    private async Task ReleaseUnsavedAsync(LinkId[] links, CancellationToken cancellation)
    {
        LinkId[] unsaved = [.. links.Except(await FindSavedAsync(links, cancellation))];
        await MarkAsync(unsaved, isSaved: false, cancellation);

        // A viewer may have saved one between the question and the unmarking, so the question is asked again. If
        // that fails, all of them are marked once more.
        var savedMeanwhile = unsaved;
        try
        {
            savedMeanwhile = await FindSavedAsync(unsaved, cancellation);
        }
        finally
        {
            await MarkAsync(savedMeanwhile, isSaved: true, CancellationToken.None);
        }
    }

    private async Task<LinkId[]> FindSavedAsync(LinkId[] links, CancellationToken cancellation)
    {
        var request = new FindSavedItemsRequest { Items = { links.ToFields() } };
        var response = await crawler.FindSavedItemsAsync(request, cancellationToken: cancellation);
        return response.Items.ToIds<LinkId>();
    }

    private async Task MarkAsync(LinkId[] links, bool isSaved, CancellationToken cancellation)
    {
        if (links.Length == 0)
        {
            return;
        }

        // The lock keeps this from deadlocking with a batch of posts that updates the same links in another order.
        FormattableString update =
            $"UPDATE links SET is_saved = {isSaved} WHERE id = ANY({links}) AND is_saved <> {isSaved}";
        await ShareLock.RunAsync(db, _ => db.ExecuteAsync(update, cancellation), cancellation);
    }
}
