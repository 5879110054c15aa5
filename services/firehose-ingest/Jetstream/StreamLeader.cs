using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Coordination;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>Reads the stream while this replica holds the lock, and saves the cursor behind what has been delivered.</summary>
internal sealed partial class StreamLeader(
    Locks locks,
    FilterMirror filter,
    KnownRecords known,
    Reconnector reconnector,
    StreamState state,
    IDbContextFactory<IngestDb> databases,
    IServiceProvider services,
    IOptions<JetstreamOptions> options,
    TimeProvider clock,
    ILogger<StreamLeader> logger) : BackgroundService
{
    private static readonly TimeSpan DrainLimit = TimeSpan.FromSeconds(5);

    private readonly DateTimeOffset _started = clock.GetUtcNow();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Reading with no filter yet would drop every frame and move the cursor past them.
        var filtered = options.Value.Everyone ? filter.Asked : filter.Loaded;
        await filtered.WaitAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await locks.LeadAsync("jetstream", LeadAsync, stoppingToken);
    }

    private async Task LeadAsync(CancellationToken term)
    {
        await Outage.WaitOutAsync(() => ResumeAsync(term), logger, term);
        using var draining = new CancellationTokenSource();
        var outflow = ActivatorUtilities.CreateInstance<Outflow>(services);
        var delivering = outflow.RunAsync(draining.Token);
        var reading = reconnector.RunAsync(outflow, term);
        try
        {
            while (true)
            {
                await Task.Delay(Checkpoint.Interval, clock, term);
                await SaveAsync(outflow, term);
            }
        }
        catch (Exception) when (term.IsCancellationRequested)
        {
            await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // If the broker is away, the cursor stays where it is, and the next reader gets the same frames.
            draining.CancelAfter(DrainLimit);
            await SaveAsync(outflow, draining.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        finally
        {
            await draining.CancelAsync();
            await delivering.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            state.StandBy();
        }
    }

    private async Task ResumeAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var cursor = (await Checkpoint.LoadAsync(db, cancellation))?.ToCursor() ?? Cursor.StartingAt(_started);

        // An earlier term may have noted records that it never delivered.
        known.Clear();
        state.Lead(cursor);
        LogResuming(cursor.Time);
    }

    /// <summary>
    /// The order is the guarantee: note the cursor, wait until all that came before it is delivered, and only then save it.
    /// </summary>
    private async Task SaveAsync(Outflow outflow, CancellationToken cancellation)
    {
        var checkpoint = state.ToCheckpoint();
        await outflow.FlushAsync(cancellation);
        await Outage.WaitOutAsync(
            async () =>
            {
                await using var db = await databases.CreateDbContextAsync(cancellation);
                await checkpoint.SaveAsync(db, cancellation);
            },
            logger,
            cancellation);
    }

    [LoggerMessage(LogLevel.Information, "Reading Jetstream from {Time:O}")]
    private partial void LogResuming(DateTimeOffset time);
}
