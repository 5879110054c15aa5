using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Records;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Bus;

namespace Weir.FirehoseIngest.Delivery;

/// <summary>
/// Publishes live events to the broker, and stores the look-ups and backfills that they call
/// for in PostgreSQL. Each of the three has its own queue, so events keep flowing while
/// PostgreSQL is unavailable.
/// </summary>
internal sealed class EventDispatcher
{
    /// <summary>A consumer holds a fixed number of messages, so their size decides its memory in a burst.</summary>
    private const int EventsPerMessage = 100;

    private readonly EventPublisher _publisher;
    private readonly KnownRecords _knownRecords;
    private readonly CitedAuthorCache _citedAuthors;
    private readonly BackfillPlanner _planner;
    private readonly IngestMetrics _metrics;
    private readonly IServiceScopeFactory _scopes;
    private readonly BatchQueue<BusEvent> _events;
    private readonly BatchQueue<LookUp> _lookUps;

    // A gap asks for every account in the filter. Those requests are queued as one
    // entry, so that they cannot fill the queue and stall the socket.
    private readonly BatchQueue<BackfillRequest[]> _backfills;

    public EventDispatcher(
        EventPublisher publisher,
        KnownRecords knownRecords,
        CitedAuthorCache citedAuthors,
        BackfillPlanner planner,
        IngestMetrics metrics,
        IServiceScopeFactory scopes,
        ILogger<EventDispatcher> logger)
    {
        _publisher = publisher;
        _knownRecords = knownRecords;
        _citedAuthors = citedAuthors;
        _planner = planner;
        _metrics = metrics;
        _scopes = scopes;
        _events = new BatchQueue<BusEvent>(capacity: 4000, EventBatches.MaxEvents, PublishAsync, logger);
        _lookUps = new BatchQueue<LookUp>(capacity: 50_000, batchSize: 2000, StoreLookUpsAsync, logger);
        _backfills = new BatchQueue<BackfillRequest[]>(capacity: 1000, batchSize: 100, StoreBackfillsAsync, logger);
    }

    /// <summary>Delivers what is queued until it is cancelled.</summary>
    public Task RunAsync(CancellationToken cancellation) => Task.WhenAll(
        _events.RunAsync(cancellation),
        _lookUps.RunAsync(cancellation),
        _backfills.RunAsync(cancellation));

    /// <summary>Returns once everything dispatched so far has been published or stored.</summary>
    public Task FlushAsync(CancellationToken cancellation) => Task.WhenAll(
        _events.FlushAsync(cancellation),
        _lookUps.FlushAsync(cancellation),
        _backfills.FlushAsync(cancellation));

    /// <summary>
    /// Queues the event and the work that follows from it. It waits while a queue is full.
    /// </summary>
    public async ValueTask DispatchAsync(BusEvent busEvent, CancellationToken cancellation)
    {
        // An event that needs permission is published by its look-up, once that has checked
        // the collection.
        if (!SavedLinkRecords.NeedsPermission(busEvent))
        {
            await _events.AddAsync(busEvent, cancellation);
        }

        foreach (var lookUp in LookUp.NeededBy(busEvent))
        {
            if (_knownRecords.Contains(lookUp))
            {
                continue;
            }

            // The look-up is queued before it counts as known. If the connection ends while
            // this waits, the frame is read again and must still cause the look-up.
            await _lookUps.AddAsync(lookUp, cancellation);
            _knownRecords.Add(lookUp);
            _citedAuthors.Add(lookUp.OwnerDid());
        }

        if (_planner.ForLiveEvent(busEvent) is { } request)
        {
            await _backfills.AddAsync([request], cancellation);
        }
    }

    /// <summary>
    /// Queues the backfills that make up for events which Jetstream could not replay.
    /// </summary>
    public ValueTask BackfillGapAsync(DateTimeOffset gapStart, CancellationToken cancellation) =>
        _backfills.AddAsync(_planner.ForGap(gapStart), cancellation);

    private async Task PublishAsync(List<BusEvent> events, CancellationToken cancellation)
    {
        await Task.WhenAll(events.Chunk(EventsPerMessage).Select(part => _publisher.PublishAsync(part, cancellation)));
        _metrics.CountPublished(events);
    }

    private async Task StoreLookUpsAsync(List<LookUp> lookUps, CancellationToken cancellation)
    {
        await using var scope = _scopes.CreateAsyncScope();
        var queue = scope.ServiceProvider.GetRequiredService<LookUpQueue>();
        await queue.AddAsync(lookUps, cancellation);
    }

    private async Task StoreBackfillsAsync(List<BackfillRequest[]> groups, CancellationToken cancellation)
    {
        await using var scope = _scopes.CreateAsyncScope();
        var queue = scope.ServiceProvider.GetRequiredService<BackfillQueue>();
        await queue.AddAsync(groups.SelectMany(requests => requests), cancellation);
    }
}
