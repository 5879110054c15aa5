using Weir.Contracts.Messages;
using Weir.FirehoseIngest.Backfill;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Records;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Bus;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>All that follows from the frames read: events for the broker and jobs for PostgreSQL. Neither waits for the other.</summary>
internal sealed class Outflow
{
    private readonly Conveyor<BusEvent> _events;
    private readonly Conveyor<LookUp> _lookUps;
    private readonly Conveyor<BackfillRequest[]> _backfills;
    private readonly KnownRecords _known;
    private readonly BackfillPlanner _planner;
    private readonly CitedAuthors _cited;

    public Outflow(
        EventPublisher publisher,
        KnownRecords known,
        CitedAuthors cited,
        BackfillPlanner planner,
        IngestMetrics metrics,
        IServiceScopeFactory scopes,
        ILogger<Outflow> logger)
    {
        (_known, _cited, _planner) = (known, cited, planner);
        _events = new(capacity: 4000, EventBatches.MaxEvents, PublishAsync, logger);
        _lookUps = new(capacity: 50_000, batchSize: 2000, StoreLookUpsAsync, logger);
        _backfills = new(capacity: 1000, batchSize: 100, StoreBackfillsAsync, logger);

        async Task PublishAsync(List<BusEvent> events, CancellationToken cancellation)
        {
            await publisher.PublishAsync(events, cancellation);
            metrics.Published(events);
        }

        async Task StoreLookUpsAsync(List<LookUp> lookUps, CancellationToken cancellation)
        {
            await using var scope = scopes.CreateAsyncScope();
            await scope.ServiceProvider.GetRequiredService<LookUpQueue>().AddAsync(lookUps, cancellation);
        }

        async Task StoreBackfillsAsync(List<BackfillRequest[]> requests, CancellationToken cancellation)
        {
            await using var scope = scopes.CreateAsyncScope();
            await scope.ServiceProvider.GetRequiredService<BackfillQueue>().AddAsync(requests.SelectMany(some => some), cancellation);
        }
    }

    public Task RunAsync(CancellationToken cancellation) =>
        Task.WhenAll(_events.RunAsync(cancellation), _lookUps.RunAsync(cancellation), _backfills.RunAsync(cancellation));

    public Task FlushAsync(CancellationToken cancellation) =>
        Task.WhenAll(_events.FlushAsync(cancellation), _lookUps.FlushAsync(cancellation), _backfills.FlushAsync(cancellation));

    public async ValueTask SendAsync(BusEvent made, CancellationToken cancellation)
    {
        if (made is not CardSaved entry || !SavedLinks.NeedsPermission(entry))
        {
            await _events.AddAsync(made, cancellation);
        }

        foreach (var lookUp in LookUp.NeededBy(made).Where(lookUp => !_known.Covers(lookUp)))
        {
            // Noted only once it is aboard: if this connection ends here, the frame comes again and must not look known.
            await _lookUps.AddAsync(lookUp, cancellation);
            _known.Note(lookUp);
            _cited.Add(lookUp.Owner());
        }

        var backfill = made switch
        {
            CardSaved card => _planner.ForSaver(card.Actor),
            AccountChanged { Change: AccountChange.Restored } account => _planner.ForRestored(account.Did),
            _ => null,
        };
        if (backfill is { } request)
        {
            await _backfills.AddAsync([request], cancellation);
        }
    }

    public ValueTask FillGapAsync(DateTimeOffset from, CancellationToken cancellation) =>
        _backfills.AddAsync(_planner.ForGap(from), cancellation);
}
