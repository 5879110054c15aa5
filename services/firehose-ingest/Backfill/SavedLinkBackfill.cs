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
/// Reads an account's Semble and Margin records from its PDS, a page of events at a time. The AppView does not have them.
/// </summary>
internal sealed class SavedLinkBackfill(DidResolver resolver, XrpcClient xrpc, LookUpQueue lookUps, TimeProvider clock)
{
    /// <summary>2,000 records of each kind.</summary>
    private const int MaxPages = 20;

    private readonly HashSet<string> _read = [];

    public async IAsyncEnumerable<IReadOnlyList<BusEvent>> ReadAsync(
        BackfillJob job, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var pds = await resolver.PdsOfAsync(job.Did, cancellation);
        foreach (var collection in await CollectionsAsync(pds, job.Did, cancellation))
        {
            string? cursor = null;
            for (var number = 1; number == 1 || (cursor is not null && number <= MaxPages); number++)
            {
                var page = await xrpc.PdsAsync(
                    pds,
                    "com.atproto.repo.listRecords",
                    [("repo", job.Did), ("collection", collection), ("limit", "100"), ("cursor", cursor)],
                    cancellation);
                var records = page.RequiredItems("records").Select(entry => Read(entry, job.Did)).OfType<RepoRecord>().ToList();
                yield return await EventsAsync(records.Where(record => record.SeenAt >= job.Since), cancellation);

                // Newest keys come first. One old record may have been imported, but a page of them is the end.
                cursor = records.Exists(record => record.SeenAt >= job.Since) ? XrpcClient.NextCursor(page, cursor) : null;
            }
        }
    }

    // A PDS also refuses this call while it cannot reach PLC. If the account is really gone, listing its records is refused too.
    private async Task<IEnumerable<string?>> CollectionsAsync(Uri pds, string did, CancellationToken cancellation)
    {
        try
        {
            var repo = await xrpc.PdsAsync(pds, "com.atproto.repo.describeRepo", [("repo", did)], cancellation);
            return Collections.SavedLinks.Intersect(repo.RequiredItems("collections").Select(name => name.AsText()));
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            return Collections.SavedLinks;
        }
    }

    /// <summary>A PDS tells no time, so a record that claims none cannot be placed and is left out. So is one of another account.</summary>
    private RepoRecord? Read(JsonElement entry, string did)
    {
        var (value, now) = (entry.Member("value"), clock.GetUtcNow().AsStored());
        var claimed = AtDatetime.Parse(
            value.Text("addedAt") ?? value.Text("removedAt") ?? value.Text("createdAt")
                ?? value.Member("content").Member("metadata").Text("retrievedAt"));
        return claimed is { } time && RepoRecord.At(entry.Text("uri"), value, time < now ? time : now, PostOrigin.Backfill) is { } record
            && record.Author == did
            ? record
            : null;
    }

    private async Task<IReadOnlyList<BusEvent>> EventsAsync(IEnumerable<RepoRecord> records, CancellationToken cancellation)
    {
        var events = records.Select(SavedLinks.Read).OfType<BusEvent>().ToList();
        _read.UnionWith(events.OfType<CardSaved>().Select(card => card.Uri));
        await lookUps.AddAsync(events.SelectMany(LookUp.NeededBy).Where(lookUp => !_read.Contains(lookUp.Uri)), cancellation);
        return events.FindAll(made => made is not CardSaved entry || !SavedLinks.NeedsPermission(entry));
    }
}
