using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Storage;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>
/// Fetches from a PDS the records that a Semble or Margin collection entry depends on. A card
/// is published. A collection is read to see whether it permits the entry, which is published
/// if it does.
/// </summary>
internal sealed partial class CardLookUpWorker(
    LookUpQueue queue,
    DidResolver resolver,
    XrpcClient xrpc,
    EventPublisher publisher,
    TimeProvider clock,
    ILogger<CardLookUpWorker> logger) : IWorker
{
    private const int BatchSize = 10;

    /// <summary>This is long because a PDS, unlike the AppView, can be gone for good.</summary>
    private static readonly TimeSpan MaxRetryDelay = TimeSpan.FromHours(1);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        var batch = await queue.LeaseAsync(LookUpSource.Pds, BatchSize, cancellation);
        if (batch.Count == 0)
        {
            return false;
        }

        using var span = Telemetry.Source.StartActivity("look up cards");
        var results = await Task.WhenAll(batch.Select(lookUp => FetchAsync(lookUp, cancellation)));
        await publisher.PublishAsync(results.Select(result => result.Event).OfType<BusEvent>(), cancellation);

        var finished = results.Where(result => result.RetryAfter is null).Select(result => result.LookUp);
        await queue.CompleteAsync(finished, cancellation);
        foreach (var result in results)
        {
            if (result.RetryAfter is { } retryAfter)
            {
                await queue.PostponeAsync([result.LookUp], retryAfter, MaxRetryDelay, cancellation);
            }
        }

        return batch.Count == BatchSize;
    }

    private async Task<FetchResult> FetchAsync(LookUp lookUp, CancellationToken cancellation)
    {
        try
        {
            var uri = AtUri.Parse(lookUp.Uri)!;
            var pds = await resolver.PdsOfAsync(uri.Authority, cancellation);
            var reply = await xrpc.PdsAsync(
                pds,
                "com.atproto.repo.getRecord",
                [("repo", uri.Authority), ("collection", uri.Collection), ("rkey", uri.RecordKey)],
                cancellation);
            return new FetchResult(lookUp, ReadEvent(lookUp, reply.Member("value")));
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            return new FetchResult(lookUp, Event: null);
        }
        catch (XrpcException error)
        {
            LogPostponed(lookUp.Uri, error.Message);
            return new FetchResult(lookUp, Event: null, RetryAfter: error.RetryAfter ?? TimeSpan.Zero);
        }
    }

    private BusEvent? ReadEvent(LookUp lookUp, JsonElement value)
    {
        var record = RepoRecord.FromUri(lookUp.Uri, value, clock.GetUtcNow().AsStored(), PostOrigin.LookUp)
            ?? throw new XrpcException("The reply has no 'value'.", isRefusal: false);
        if (lookUp.HeldEntry is null)
        {
            return SavedLinkRecords.Read(record);
        }

        var entry = JsonSerializer.Deserialize<CardSaved>(lookUp.HeldEntry, BusJson.Options)!;
        var isPermitted = record.Collection == Collections.SembleCollection
            && SavedLinkRecords.CollectionPermits(value, entry.Actor);
        return isPermitted ? entry : null;
    }

    [LoggerMessage(LogLevel.Warning, "{Uri} will be looked up later: {Cause}")]
    private partial void LogPostponed(string uri, string cause);

    /// <summary>What came of one request to a PDS.</summary>
    /// <param name="RetryAfter">
    /// The least time before the PDS is asked again, or null if the look-up is finished.
    /// </param>
    private sealed record FetchResult(LookUp LookUp, BusEvent? Event, TimeSpan? RetryAfter = null);
}
