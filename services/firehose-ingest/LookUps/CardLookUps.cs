using System.Text.Json;
using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Records;
using Weir.Shared.Atproto;
using Weir.Shared.Bus;
using Weir.Shared.Hosting;
using Weir.Shared.Storage;
using Weir.Shared.Text;

namespace Weir.FirehoseIngest.LookUps;

/// <summary>Fetches what a collection entry depends on from its owner's PDS: the card, and another account's collection.</summary>
internal sealed partial class CardLookUps(
    LookUpQueue queue, DidResolver resolver, XrpcClient xrpc, EventPublisher publisher, TimeProvider clock, ILogger<CardLookUps> logger)
    : IWorker
{
    private const int BatchSize = 10;

    /// <summary>Unlike the AppView, a PDS can be gone for good.</summary>
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(1);

    public async Task<bool> StepAsync(CancellationToken cancellation)
    {
        if (await queue.TakeAsync(LookUpSource.Pds, BatchSize, cancellation) is not [_, ..] batch)
        {
            return false;
        }

        using var span = Telemetry.Source.StartActivity("look up cards");
        var answers = await Task.WhenAll(batch.Select(lookUp => AskAsync(lookUp, cancellation)));
        await publisher.PublishAsync(answers.Select(answer => answer.Event).OfType<BusEvent>(), cancellation);
        var byRetry = answers.ToLookup(answer => answer.RetryAfter, answer => answer.To);
        await queue.SettleAsync([.. byRetry[null]], _ => true, cancellation);
        foreach (var unanswered in byRetry)
        {
            await (unanswered.Key is { } pause ? queue.PostponeAsync(unanswered, pause, LongestPause, cancellation) : Task.CompletedTask);
        }

        return batch.Count == BatchSize;
    }

    private async Task<Answer> AskAsync(LookUp lookUp, CancellationToken cancellation)
    {
        try
        {
            var (owner, collection, key) = AtUri.Parse(lookUp.Uri)!;
            var pds = await resolver.PdsOfAsync(owner, cancellation);
            var reply = await xrpc.PdsAsync(
                pds, "com.atproto.repo.getRecord", [("repo", owner), ("collection", collection), ("rkey", key)], cancellation);
            return new Answer(lookUp, Read(lookUp, reply.Member("value")));
        }
        catch (XrpcException error) when (error.IsRefusal)
        {
            return new Answer(lookUp, null);
        }
        catch (XrpcException error)
        {
            LogPostponed(lookUp.Uri, error.Message);
            return new Answer(lookUp, null, error.RetryAfter ?? TimeSpan.Zero);
        }
    }

    private BusEvent? Read(LookUp lookUp, JsonElement value)
    {
        var record = RepoRecord.At(lookUp.Uri, value, clock.GetUtcNow().AsStored(), PostOrigin.LookUp)
            ?? throw new XrpcException("The reply has no 'value'.", isRefusal: false);
        if (lookUp.HeldEntry is null)
        {
            return SavedLinks.Read(record);
        }

        var entry = JsonSerializer.Deserialize<CardSaved>(lookUp.HeldEntry, BusJson.Options)!;
        return record.Collection == Collections.SembleCollection && SavedLinks.Permits(value, entry.Actor) ? entry : null;
    }

    [LoggerMessage(LogLevel.Warning, "{Uri} will be looked up later: {Cause}")]
    private partial void LogPostponed(string uri, string cause);

    /// <param name="RetryAfter">The least time until the PDS is asked again. Null when the look-up is over.</param>
    private sealed record Answer(LookUp To, BusEvent? Event, TimeSpan? RetryAfter = null);
}
