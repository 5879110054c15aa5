using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Options;
using Weir.FirehoseIngest.Delivery;
using Weir.FirehoseIngest.Filter;
using Weir.FirehoseIngest.LookUps;
using Weir.FirehoseIngest.Status;
using Weir.Shared.Coordination;
using Weir.Shared.Hosting;

namespace Weir.FirehoseIngest.Jetstream;

/// <summary>
/// The background service that consumes Jetstream. Only the leader, which is the replica that
/// holds a Redis lock, reads the stream. It saves a <see cref="Checkpoint"/> every few
/// seconds, from which the next leader resumes.
/// </summary>
internal sealed partial class JetstreamConsumer(
    Locks locks,
    DidFilterCache filter,
    KnownRecords knownRecords,
    ReconnectLoop reconnectLoop,
    LikeStream likes,
    StreamState state,
    IDbContextFactory<IngestDb> databases,
    IServiceProvider services,
    IOptions<JetstreamOptions> options,
    TimeProvider clock,
    ILogger<JetstreamConsumer> logger) : BackgroundService
{
    private static readonly TimeSpan FinalFlushTimeout = TimeSpan.FromSeconds(5);

    /// <summary>
    /// A first run reads from this time, so it misses nothing while it waits for the filter.
    /// </summary>
    private readonly DateTimeOffset _startedAt = clock.GetUtcNow();

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        // Reading before there is a filter would drop every frame and move the cursor past them.
        var filterReady = options.Value.Everyone ? filter.FirstRefresh : filter.Loaded;
        await filterReady.WaitAsync(stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await locks.LeadAsync("jetstream", RunAsLeaderAsync, stoppingToken);
    }

    /// <param name="leadership">It is cancelled when the lock is lost or the service stops.</param>
    private async Task RunAsLeaderAsync(CancellationToken leadership)
    {
        var likesStart = _startedAt;
        await Outage.WaitOutAsync(async () => likesStart = await RestoreCursorAsync(leadership), logger, leadership);

        // Delivery has its own token, because it goes on for a moment after reading has stopped.
        using var stopDelivery = new CancellationTokenSource();
        var dispatcher = ActivatorUtilities.CreateInstance<EventDispatcher>(services);
        var delivering = dispatcher.RunAsync(stopDelivery.Token);
        var reading = Task.WhenAll(
            reconnectLoop.RunAsync(dispatcher, leadership), likes.RunAsync(likesStart, dispatcher, leadership));
        try
        {
            while (true)
            {
                await Task.Delay(Checkpoint.Interval, clock, leadership);
                await FlushAndCheckpointAsync(dispatcher, leadership);
            }
        }
        catch (Exception) when (leadership.IsCancellationRequested)
        {
            await reading.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

            // If this times out, the old checkpoint stays and the next leader reads the same
            // frames again.
            stopDelivery.CancelAfter(FinalFlushTimeout);
            await FlushAndCheckpointAsync(dispatcher, stopDelivery.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        finally
        {
            await stopDelivery.CancelAsync();
            await delivering.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            state.OnLeadershipLost();
        }
    }

    /// <returns>The time from which likes are to be read.</returns>
    private async Task<DateTimeOffset> RestoreCursorAsync(CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        var checkpoint = await Checkpoint.LoadAsync(db, cancellation);
        var cursor = checkpoint?.ToCursor() ?? Cursor.StartingAt(_startedAt);

        // If this replica was the leader before, it may know records that it never delivered.
        knownRecords.Clear();
        state.OnLeadershipGained(cursor);
        LogResuming(cursor.Time);
        return checkpoint?.LikesTime ?? cursor.Time;
    }

    // The order of these steps is what prevents lost events: take the cursor, wait until
    // everything before it has been delivered, and only then save it.
    private async Task FlushAndCheckpointAsync(EventDispatcher dispatcher, CancellationToken cancellation)
    {
        var checkpoint = state.ToCheckpoint() with { LikesTime = likes.Position };
        await dispatcher.FlushAsync(cancellation);
        await Outage.WaitOutAsync(() => SaveAsync(checkpoint, cancellation), logger, cancellation);
    }

    private async Task SaveAsync(Checkpoint checkpoint, CancellationToken cancellation)
    {
        await using var db = await databases.CreateDbContextAsync(cancellation);
        await checkpoint.SaveAsync(db, cancellation);
    }

    [LoggerMessage(LogLevel.Information, "Reading Jetstream from {Time:O}")]
    private partial void LogResuming(DateTimeOffset time);
}
