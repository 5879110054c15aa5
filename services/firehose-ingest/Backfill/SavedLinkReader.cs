using System.Runtime.CompilerServices;
using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Storage;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.Backfill;

/// <summary>
/// Reads an account's past Semble and Margin records from its PDS, because the AppView does
/// not have them.
/// </summary>
internal sealed class SavedLinkReader(DidResolver resolver, XrpcClient xrpc, LookUpQueue lookUps, TimeProvider clock)
{
    /// <summary>
    /// A page has 100 records, so a backfill reads at most 2,000 from each collection.
    /// </summary>
    private const int MaxPages = 20;

    /// <summary>
    /// Yields the events of each page, and queues look-ups for the other records that they
    /// refer to.
    /// </summary>
    public async IAsyncEnumerable<IReadOnlyList<BusEvent>> ReadPagesAsync(
        BackfillJob job, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var pds = await resolver.PdsOfAsync(job.Did, cancellation);
        var urisRead = new HashSet<string>();
        foreach (var collection in await FindCollectionsAsync(pds, job.Did, cancellation))
        {
            await foreach (var records in ListRecordsAsync(pds, job, collection, cancellation))
            {
                var events = records.Select(SavedLinkRecords.Read).OfType<BusEvent>().ToList();

                // Cards are read before the entries that refer to them, so most entries need
                // no look-up.
                urisRead.UnionWith(events.OfType<CardSaved>().Select(card => card.Uri));
                var needed = events.SelectMany(LookUp.NeededBy).Where(lookUp => !urisRead.Contains(lookUp.Uri));
                await lookUps.AddAsync(needed, cancellation);
                yield return events.FindAll(busEvent => !SavedLinkRecords.NeedsPermission(busEvent));
            }
        }
    }

    /// <summary>
    /// Returns those of the saved-link collections that the account's repository has.
    /// </summary>
    private async Task<IEnumerable<string>> FindCollectionsAsync(Uri pds, string did, CancellationToken cancellation)
    {
        try
        {
            var repo = await xrpc.PdsAsync(pds, "com.atproto.repo.describeRepo", [("repo", did)], cancellation);
            var present = repo.RequiredItems("collections").Select(name => name.AsText()).OfType<string>();
            return Collections.SavedLinks.Intersect(present);
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            // A PDS also refuses this call while it cannot reach the PLC directory, so every
            // collection is tried. If the account is really gone, that is refused too.
            return Collections.SavedLinks;
        }
    }

    /// <summary>
    /// Yields, for each page of a collection, the records that are recent enough for the job.
    /// </summary>
    private async IAsyncEnumerable<List<RepoRecord>> ListRecordsAsync(
        Uri pds, BackfillJob job, string collection, [EnumeratorCancellation] CancellationToken cancellation)
    {
        string? cursor = null;
        for (var pagesRead = 0; pagesRead < MaxPages; pagesRead++)
        {
            var page = await xrpc.PdsAsync(
                pds,
                "com.atproto.repo.listRecords",
                [("repo", job.Did), ("collection", collection), ("limit", "100"), ("cursor", cursor)],
                cancellation);
            var recent = page.RequiredItems("records")
                .Select(entry => ReadRecord(entry, job.Did))
                .OfType<RepoRecord>()
                .Where(record => record.SeenAt >= job.Since)
                .ToList();
            yield return recent;

            // The newest keys come first, but an imported record has a new key and an old
            // time. So only a whole page of old records ends the listing.
            cursor = recent.Count > 0 ? XrpcClient.NextCursor(page, cursor) : null;
            if (cursor is null)
            {
                yield break;
            }
        }
    }

    /// <summary>
    /// Returns null for a record of another account. It also does so for a record without a
    /// time of its own, because a PDS does not say when a record was written.
    /// </summary>
    private RepoRecord? ReadRecord(JsonElement entry, string did)
    {
        var value = entry.Member("value");
        var timeText = value.Text("addedAt")
            ?? value.Text("removedAt")
            ?? value.Text("createdAt")
            ?? value.Member("content").Member("metadata").Text("retrievedAt");
        if (AtDatetime.Parse(timeText) is not { } claimed)
        {
            return null;
        }

        var now = clock.GetUtcNow().AsStored();
        var seenAt = claimed < now ? claimed : now;
        var record = RepoRecord.FromUri(entry.Text("uri"), value, seenAt, PostOrigin.Backfill);
        return record?.Author == did ? record : null;
    }
}
